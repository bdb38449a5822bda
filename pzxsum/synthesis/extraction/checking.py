"""Proving that a circuit has a sum's matrix, with help for `verify` where its rules would not see that."""

from collections.abc import Iterator
from functools import partial

from pyzx.circuit import Circuit

from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import build, reduced_program
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES, reduced
from pzxsum.rewriting.rules.linear import TWINS
from pzxsum.synthesis.extraction.factoring.evaluating import FEW_INPUTS, are_equal, is_undone_by
from pzxsum.synthesis.extraction.factoring.permutations import InPlace
from pzxsum.synthesis.extraction.factoring.signs import flip_gate
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine
from pzxsum.synthesis.extraction.forms import expanded, may_hide_toffolis, product_count, working_sum
from pzxsum.synthesis.extraction.peeling.regrouping import free_directions
from pzxsum.synthesis.extraction.quota import Quota, attempt
from pzxsum.synthesis.extraction.straight_lines import take_straight_line
from pzxsum.synthesis.proofs import verdict_on
from pzxsum.synthesis.writing import as_circuit


def _without_twin_gates(miter: PathSum, quota: Quota) -> PathSum:
    """A gate and its inverse meet as a direction in which no non-Clifford term changes, whatever the basis."""
    work = working_sum(expanded(miter, quota), quota)
    while True:
        before = rewrite(work, (*AFFINE_RULES, TWINS)).variable_count
        if before <= work.output_count or quota.is_spent:
            break
        free_directions(work, work.variable_names(), frozenset(), 0, quota)
        if rewrite(work, AFFINE_RULES).variable_count == before:
            break
    return work.frozen()


def _diagonal_between(circuit: PathSum, ps: PathSum, quota: Quota) -> PathSum | None:
    """circuit†·ps with no internal variable, if both sums take each basis state to the same one."""
    works = [working_sum(expanded(side, quota), quota) for side in (circuit, ps)]
    first, second = (take_straight_line(work, quota) for work in works)
    if first is None or second is None or not are_equal(first, second, quota):
        return None
    return reduced(works[0].frozen().adjoint() @ works[1].frozen(), quota.budget)


def _residuals(circuit: PathSum, ps: PathSum, steps: int, budget: Budget) -> Iterator[PathSum | None]:
    """Sums that are the identity if and only if these two are equal. The likeliest to show it come first."""
    tried, qubits = partial(attempt, steps=steps, budget=budget), len(ps.inputs)
    residuals = []
    for miter in (ps @ circuit.adjoint(), circuit.adjoint() @ ps):
        if (residual := tried(partial(_without_twin_gates, miter))) is None:
            return
        if len(residual.variables) <= qubits:
            yield residual
        residuals.append(residual)
    residuals.sort(key=lambda residual: len(residual.variables))
    pairs = [(PathSum.identity(qubits), residuals[0]), (circuit, ps)]
    for pair in pairs[::-1] if qubits <= FEW_INPUTS else pairs:
        yield tried(partial(_diagonal_between, *pair))
    if len(residuals[0].phase) <= len(ps.phase):
        yield residuals[0]


def _claims(circuit: Circuit, ps: PathSum, steps: int, budget: Budget) -> Iterator[tuple[Circuit, PathSum]]:
    nothing, program = Circuit(circuit.qubits), lower(circuit, None, budget).linear_map()
    if not product_count(ps):  # The Clifford kernel cancels a long circuit far quicker than `verify` does.
        yield nothing, reduced(reduced_program(program, AFFINE_RULES, budget).frozen().adjoint() @ ps, budget)
    elif may_hide_toffolis(ps):
        residuals = _residuals(build(program, budget).frozen(), ps, steps, budget)
        yield from ((nothing, residual) for residual in residuals if residual is not None)
    yield circuit, ps


def is_retraced(program: StraightLine, found: InPlace, quota: Quota) -> bool:
    """A proof for any number of qubits: the flips undo the program, and each layer's gates are its flips."""
    if not is_undone_by(
        program, [flip for layer in found.layers for flip in layer.flips], found.pauses, quota
    ):
        return False
    for flips, gates in found.layers:
        if gates != (plain := list(map(flip_gate, flips))):
            a, b = (as_circuit(side, len(program.outputs)) for side in (gates, plain))
            if not verdict_on(a, b, quota.budget, rounds=2).equivalent:
                return False
    return True


def is_proved(circuit: Circuit, ps: PathSum, steps: int, rounds: int, budget: Budget) -> bool:
    """Within limits on the work, and not on the time."""
    for claim in _claims(circuit, ps, steps, budget):
        if (is_equal := verdict_on(*claim, budget, rounds).equivalent) is not None:
            return is_equal
        budget.check("checking the circuit that was found")
    return False
