"""Deciding a pair whose outputs are in their final order."""

from dataclasses import replace

from pzxsum.budget import Budget
from pzxsum.circuits.program import Program
from pzxsum.equivalence.maps import decide_maps
from pzxsum.equivalence.problem.criterion import Criterion
from pzxsum.equivalence.problem.miter import CircuitPair, inverted
from pzxsum.equivalence.problem.operands import Operands, is_unitary
from pzxsum.equivalence.unitaries import decide_circuits
from pzxsum.equivalence.verdict import Verdict


def circuit_pair(operands: Operands) -> CircuitPair | None:
    """None unless both are unitary circuits."""
    a, b = operands.a, operands.b
    if not (isinstance(a, Program) and isinstance(b, Program) and is_unitary(a) and is_unitary(b)):
        return None
    seam = [a.outputs[place] for place in inverted(b.outputs)]
    return CircuitPair(a.operations, b.operations, seam, operands.ancillas, b.scalar * a.scalar.conjugate())


def decide(operands: Operands, criterion: Criterion, budget: Budget, rounds: int | None = None) -> Verdict:
    pair = circuit_pair(operands)
    if pair is None:
        return decide_maps(operands, criterion, budget, rounds)
    # The only factor between two unitaries is a phase.
    return decide_circuits(pair, operands.width, replace(criterion, up_to_scalar=False), budget, rounds)
