"""Whatever users pass as a source, as a circuit or a sum."""

import os
from typing import Any, TypeAlias

from pyzx.circuit import Circuit
from pyzx.graph.base import BaseGraph

from pzxsum.conversion.from_graph import from_graph
from pzxsum.conversion.parameters import Parameters
from pzxsum.errors import InputError
from pzxsum.formats import from_qiskit, is_qiskit_circuit, load
from pzxsum.pathsum import PathSum

# A pyzx.Circuit, a PyZX graph, a PathSum, a file's path or a Qiskit QuantumCircuit.
Source: TypeAlias = Any


def resolve(source: Source, parameters: Parameters = None) -> Circuit | PathSum:
    """A circuit's symbols are left for `lower` to bind."""
    if isinstance(source, str | os.PathLike):
        source = load(source)
    if isinstance(source, Circuit | PathSum):
        return source
    if isinstance(source, BaseGraph):
        return from_graph(source, parameters=parameters)
    if is_qiskit_circuit(source):
        return from_qiskit(source, parameters=parameters)
    raise InputError(
        f"A {type(source).__name__} is not a source. "
        "Give a pyzx.Circuit, a PyZX graph, a PathSum, a file's path or a Qiskit QuantumCircuit."
    )
