"""Copies of circuits and diagrams with numbers in place of their symbols, for PyZX and the writers."""

import copy
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate
from pyzx.graph.base import BaseGraph
from pyzx.symbolic import Poly

from pzxsum.circuits.gates import PHASE_FIELDS
from pzxsum.circuits.parameters import Parameters, bound_phase, by_name
from pzxsum.diagrams.graph_scalar import from_graph_scalar, to_graph_scalar
from pzxsum.diagrams.labels import read_number

_PLAIN = (int, Fraction, bool)


def _bound(part: Any, values: Mapping[str, Any]) -> Any:
    """A gate, or anything that a gate holds. What has nothing to bind is not copied."""
    if isinstance(part, Gate):
        fields = vars(part)
        bound = {name: _bound(field, values) for name, field in fields.items() if type(field) not in _PLAIN}
        if type(part).__module__ == Gate.__module__:
            # PyZX refuses or rounds a float phase, and may halve an integer one by floor division.
            loose = [name for name in PHASE_FIELDS if isinstance(fields.get(name), int | float)]
            bound |= {name: bound_phase(fields[name], values) for name in loose}
        if bound:
            part = copy.copy(part)
            vars(part).update(bound)
        return part
    if type(part) in (list, tuple):
        return type(part)([_bound(entry, values) for entry in part])
    return bound_phase(part, values) if isinstance(part, Poly) else part


def bound_circuit(circuit: Circuit, parameters: Parameters) -> Circuit:
    bound = copy.copy(circuit)
    bound.gates = _bound(list(circuit.gates), by_name(parameters))
    return bound


def bound_graph(g: BaseGraph[Any, Any], parameters: Parameters) -> BaseGraph[Any, Any]:
    """PyZX's `substitute_variables` is missing from 0.10.0, and turns fractions into floats after it."""
    bound, values = copy.deepcopy(g), by_name(parameters)
    for vertex in g.vertices():
        if isinstance(phase := g.phase(vertex), Poly):
            bound.set_phase(vertex, bound_phase(phase, values))
        if isinstance(label := g.vdata(vertex, "label", None), Poly):
            bound.set_vdata(vertex, "label", complex(read_number(label, values)))
    bound.scalar = to_graph_scalar(from_graph_scalar(g.scalar, values))
    return bound
