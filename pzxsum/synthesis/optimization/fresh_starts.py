"""Other circuits for a whole part, which may use any of its `wires` where the original left them idle."""

import time
from contextlib import suppress

from pyzx.circuit.gates import Gate

from pzxsum.algebra.scalar import Scalar
from pzxsum.circuits.building.sums import reduced_program
from pzxsum.circuits.operations import relabelled
from pzxsum.circuits.program import Program
from pzxsum.errors import BudgetError, NotUnitaryError
from pzxsum.rewriting.reduction import FULL_RULES
from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.extraction.factoring.wide_gates import narrowed
from pzxsum.synthesis.extraction.quota import QUICK, THOROUGH
from pzxsum.synthesis.extraction.synthesis import candidates
from pzxsum.synthesis.optimization.parts import Part
from pzxsum.synthesis.optimization.segments import is_wide
from pzxsum.synthesis.writing import program_of

_MAX_TERMS = 400
_MAX_T_COUNT = 1000  # Two longer circuits with nothing in common are seldom proved equal.
_MAX_SECONDS = 60.0  # Far more than it takes.
_SECONDS_PER_TERM, _SECONDS_PER_NARROW_GATE = 8e-3, 2e-5


def narrow_wide_gates(part: Part, wires: list[int], allowance: Allowance) -> None:
    """With a borrowed qubit, a gate with many controls takes linearly many T gates and no finer rotation."""
    places = [0] * part.qubits
    for place, wire in enumerate(wires):
        places[wire] = place
    model: list[Gate] = []
    for gate in part.original:
        gates = [gate]
        if is_wide(gate) and not allowance.is_over:
            gates = [each.reposition(wires) for each in narrowed([gate.reposition(places)], len(wires))]
            allowance.spend(_SECONDS_PER_NARROW_GATE * len(gates))
        model += gates if len(gates) > 1 and part.proves([gate], gates, allowance.budget) else [gate]
    if len(model) > len(part.original):
        part.offer_tidied(model, allowance.budget)


def resynthesise(part: Part, wires: list[int], allowance: Allowance) -> None:
    """Where rewriting leaves little, the sum may have a far shorter circuit than the one that it came from."""
    budget = allowance.budget.within(min(allowance.deadline - time.monotonic(), _MAX_SECONDS))
    with suppress(BudgetError, NotUnitaryError):
        operations = program_of(part.original, part.qubits, budget).operations
        own = relabelled(operations, {wire: place for place, wire in enumerate(wires)})
        every = tuple(range(len(wires)))
        work = reduced_program(Program(len(wires), own, every, every, Scalar(1)), FULL_RULES, budget)
        census = work.census()
        if (terms := census.non_clifford + census.wire_terms - 2 * len(wires)) > _MAX_TERMS:
            return
        seconds = _SECONDS_PER_TERM * terms
        steps = THOROUGH if seconds <= min(allowance.seconds, budget.timeout or seconds) else QUICK
        allowance.spend(min(seconds, allowance.seconds))
        best = min(candidates(work.frozen(), steps, budget), key=lambda each: each.counts, default=None)
        if best is not None and best.counts.t_count <= _MAX_T_COUNT:
            operations = program_of(best.tidied, len(wires), budget).operations
            part.offer(relabelled(operations, wires), part.original, budget, rounds=1)
