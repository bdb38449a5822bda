"""Whatever users pass as a source, as a PyZX object or a sum."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias

from pyzx.circuit import Circuit
from pyzx.graph.base import BaseGraph

from pzxsum.arguments import checked_type, checked_whole
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.building.sums import build
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.parameters import Parameters, by_name
from pzxsum.circuits.program import Program
from pzxsum.diagrams.from_graph import from_graph
from pzxsum.errors import InputError
from pzxsum.formats import from_qiskit, is_qiskit_circuit, is_quimb_circuit, load
from pzxsum.formats.clock import on_the_clock
from pzxsum.origins import remember
from pzxsum.pathsum import PathSum

# A pyzx.Circuit, a PyZX graph, a PathSum, a file's path, a Qiskit QuantumCircuit or a quimb Circuit.
Source: TypeAlias = Any


def read_source(
    source: Source, parameters: Parameters = None, budget: Budget = UNLIMITED
) -> Circuit | BaseGraph[Any, Any] | PathSum:
    """Files and other libraries' circuits as PyZX objects. PyZX's own symbols are left unbound."""
    by_name(parameters)  # A source without symbols would never look at them.
    read: Circuit | BaseGraph[Any, Any] | PathSum = source
    if not isinstance(source, Circuit | BaseGraph | PathSum):
        with on_the_clock(budget):
            read = _read_foreign(source, parameters)
    elif isinstance(source, Circuit):
        checked_whole("The circuit's number of qubits", source.qubits)
        checked_whole("The circuit's number of bits", source.bits)
        checked_type("The circuit's list of gates", source.gates, Sequence, "a list")
    budget.check("reading the source")
    return read


def _read_foreign(source: Source, parameters: Parameters) -> Circuit | BaseGraph[Any, Any]:
    if isinstance(source, str | os.PathLike):
        return load(source)
    if is_qiskit_circuit(source):
        return from_qiskit(source, parameters=parameters)
    if is_quimb_circuit(source):
        from pzxsum.formats.quimb.reader import read_quimb

        return read_quimb(source, parameters)
    raise InputError(
        f"A {type(source).__name__} is not a source. Give a pyzx.Circuit, a PyZX graph, a PathSum, "
        "a file's path, a Qiskit QuantumCircuit or a quimb Circuit."
    )


def resolve(source: Source, parameters: Parameters = None, budget: Budget = UNLIMITED) -> Circuit | PathSum:
    """A circuit or a sum. A circuit's symbols are left for `lower` to bind."""
    read = read_source(source, parameters, budget)
    return from_graph(read, parameters, budget) if isinstance(read, BaseGraph) else read


def keeps_its_qubits(program: Program) -> bool:
    """Whether no qubit comes or goes, so that the program is a unitary circuit."""
    return program.wire_count == len(program.inputs) == len(program.outputs)


def as_sum(source: Source, parameters: Parameters, budget: Budget) -> PathSum:
    """The source's linear map, before any rule."""
    resolved = resolve(source, parameters, budget)
    if isinstance(resolved, PathSum):
        return resolved
    program = lower(resolved, parameters, budget).linear_map()
    ps = build(program, budget).frozen()
    return remember(ps, program) if keeps_its_qubits(program) else ps
