"""A whole circuit through the optimiser."""

import copy
from contextlib import suppress

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate, InitAncilla

from pzxsum.budget import Budget
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.errors import BudgetError, UnsupportedError
from pzxsum.synthesis.optimization.parts import Part
from pzxsum.synthesis.optimization.segments import segments_of, without_global_phases

EFFORTS = ("fast", "thorough")


def _copied(gate: Gate) -> Gate:
    """Several times as quick as `copy.copy`, which matters once the time is up."""
    twin = object.__new__(type(gate))
    twin.__dict__ = gate.__dict__.copy()
    return twin


def _improved(circuit: Circuit, effort: str, seed: int, budget: Budget) -> list[Gate] | None:
    with suppress(UnsupportedError):  # A symbol may stay unbound. Other errors name a gate by its place here.
        lower(circuit, None, budget)
    segments = segments_of(circuit.gates, budget)
    labels = [gate.label for each in segments for gate in each.fixed if isinstance(gate, InitAncilla)]
    parts = [Part(segment.gates, max([circuit.qubits - 1, *labels]) + 1) for segment in segments]
    with suppress(BudgetError):
        for part in parts:
            part.tidy(budget)
        if effort == "thorough":
            from pzxsum.synthesis.optimization.thorough import improve  # The fast way needs none of it.

            improve(parts, circuit.qubits, seed, budget)
    if all(part.gates is part.original for part in parts):
        return None
    gates: list[Gate] = []
    for part, segment in zip(parts, segments, strict=True):
        gates += map(_copied, part.gates) if part.gates is part.original else part.gates
        gates += map(_copied, segment.fixed)
    return gates


def optimized(circuit: Circuit, effort: str, seed: int, budget: Budget) -> Circuit:
    """When the budget ends, each unitary part is the best that has been proved."""
    result, gates = copy.copy(circuit), None
    with suppress(BudgetError):
        gates = _improved(circuit, effort, seed, budget)
    result.gates = [*map(_copied, without_global_phases(circuit.gates))] if gates is None else gates
    return result
