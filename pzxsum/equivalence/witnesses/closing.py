"""The number ⟨x|M|x⟩ for a pattern x over `0 1 + *`, where M is a list of operations or a sum."""

from collections.abc import Callable, Iterable, Sequence

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import PI
from pzxsum.algebra.phase import COMPACT
from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.circuits.building.sparse_builder import build_sparse
from pzxsum.circuits.building.sums import reduced_program
from pzxsum.circuits.operations import Operations, inverse, joined
from pzxsum.circuits.program import CX, H, Operation, Program, preparation, projection
from pzxsum.equivalence.problem.criterion import ONE
from pzxsum.equivalence.witnesses.gram import TRACED
from pzxsum.errors import BudgetError
from pzxsum.evaluation.planning.choice import Choice
from pzxsum.evaluation.planning.planner import evaluate_closed
from pzxsum.evaluation.planning.residuals import Residual, residuals_of
from pzxsum.evaluation.trees.precise import precise_choice
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES
from pzxsum.rewriting.rules.expansion import EXPAND
from pzxsum.rewriting.rules.nonlinear import NONLINEAR
from pzxsum.rewriting.working import WorkingSum, thaw
from pzxsum.simulation.routes import closed_value, program_residuals
from pzxsum.simulation.state_vector import state_vector_job

_EASY_VARIABLES = 10
_EASY_STEPS = 10_000
_EASY_STEPS_PER_GATE = 4
_EASY_EDGES_PER_GATE = 6


def _exact_if_possible(evaluate: Callable[[bool], Scalar], pattern: str, prefer_exact: bool) -> Scalar:
    # A trace in floating point can hardly show equivalence, so there the exact one is always worth a try.
    if prefer_exact or TRACED in pattern:
        try:
            return evaluate(True)
        except BudgetError:
            pass
    return evaluate(False)


def _precisely(residuals: Iterable[Residual], budget: Budget, others: Sequence[Choice] = ()) -> Scalar:
    choices = [*others, *(precise_choice(*residual, budget) for residual in residuals)]
    return min(choices, key=lambda way: (not budget.has_memory(way.memory(budget)), way.seconds(budget))).run(
        budget
    )


def precise_value(ps: PathSum, budget: Budget) -> Scalar:
    """The value of a closed sum, by a way whose error bound is narrow however long the sum is."""
    return _precisely(residuals_of(ps, "auto", budget), budget)


def _closed(operations: Sequence[Operation], pattern: str) -> Program:
    """The pattern has a character for every wire. A traced wire is half of a Bell pair."""
    wires = len(pattern)
    opening = preparation(range(wires), pattern)
    for wire, character in enumerate(pattern):
        if character == TRACED:
            opening += [(H, wires, 0), (CX, wires, wire)]
            wires += 1
    return Program(
        wires, joined(opening, operations, inverse(opening), projection(range(wires))), (), (), ONE
    )


def clifford_phase(operations: Operations, wires: int, budget: Budget) -> Scalar:
    """Of Clifford operations that are a multiple of the identity. Paulis do not see it, but one amplitude does."""
    closed = Program(wires, operations + projection(range(wires)), (), (), ONE)
    return reduced_program(closed, AFFINE_RULES, budget).frozen().scalar


def if_easy(operations: Sequence[Operation], pattern: str, budget: Budget) -> Scalar | None:
    """Concrete inputs mostly leave next to nothing to evaluate. This gives up early on one that does not."""
    work = WorkingSum(COMPACT, budget, _EASY_STEPS + _EASY_STEPS_PER_GATE * len(operations))
    try:
        if build_sparse(_closed(operations, pattern), work, _EASY_EDGES_PER_GATE):
            residual = rewrite(work, (*AFFINE_RULES, EXPAND, NONLINEAR)).frozen()
            if len(residual.variables) <= _EASY_VARIABLES:
                return (
                    evaluate_closed(residual, budget, exact=True) if residual.variables else residual.scalar
                )
    except BudgetError:
        budget.check("rewriting")
    return None


def operations_on(
    operations: Sequence[Operation], pattern: str, prefer_exact: bool, budget: Budget
) -> Scalar:
    closed = _closed(operations, pattern)
    return _exact_if_possible(lambda exact: closed_value(closed, budget, exact=exact), pattern, prefer_exact)


def operations_precisely_on(operations: Sequence[Operation], pattern: str, budget: Budget) -> Scalar:
    closed = _closed(operations, pattern)
    job = state_vector_job(closed, budget)
    by_vector = [] if job is None else [Choice("none", closed.wire_count, ONE, [job])]
    return _precisely(program_residuals(closed, "auto", budget), budget, by_vector)


def sum_on(ps: PathSum, pattern: str, prefer_exact: bool, is_precise: bool, budget: Budget) -> Scalar:
    work = thaw(ps, budget=budget)
    work.set_wires([])
    for ket, bra, character in zip(ps.outputs, ps.inputs, pattern, strict=True):
        if character in "01":
            bit = boolean.TRUE if character == "1" else boolean.FALSE
            zeros = [ket ^ bit, bra ^ bit]
        else:
            zeros = [ket ^ bra] if character == TRACED else []
            work.sqrt2_power -= 2
        for zero in zeros:
            link = {work.new_variable()}
            work.add_terms({monomial | link: PI for monomial in zero})
            work.sqrt2_power -= 2
    closed = work.frozen()
    if is_precise:
        return precise_value(closed, budget)
    return _exact_if_possible(
        lambda exact: evaluate_closed(closed, budget, exact=exact), pattern, prefer_exact
    )
