"""What the planner is given for a closed program: its residuals, and its state vector."""

from collections.abc import Iterator

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import build_in_kernel, build_unless_dense, reduced_program
from pzxsum.circuits.program import H, Program
from pzxsum.evaluation.planning.choice import Choice
from pzxsum.evaluation.planning.planner import Planner
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.planning.residuals import Residual, rules_name, staged_residuals
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import CONFLUENT_RULES, FULL_RULES, Rules, resolve_rules
from pzxsum.simulation.state_vector import state_vector_job

_DEEP_LAYERS = 40
_MIN_DEEP_OPERATIONS = 4000
_DEEP_REWRITING_SECONDS = 5e-6  # For each operation.
# Edges for each gate, beyond which a sum is too dense to gain from staying unreduced.
_SPARSE_WORK_PER_GATE = 2.0


def _automatic_residuals(program: Program, budget: Budget) -> Iterator[Residual]:
    work = build_unless_dense(program, budget)
    if work is not None:
        yield from staged_residuals(work)
        return
    yield "full", rewrite(build_in_kernel(program, budget), FULL_RULES).frozen()
    work = build_unless_dense(program, budget, _SPARSE_WORK_PER_GATE)
    if work is not None:
        yield "confluent", rewrite(work, CONFLUENT_RULES).frozen()


def program_residuals(program: Program, rules: Rules, budget: Budget) -> Iterator[Residual]:
    if rules == "auto":
        return _automatic_residuals(program, budget)
    return iter(
        [(rules_name(rules), reduced_program(program, resolve_rules(rules, "'auto', "), budget).frozen())]
    )


def is_narrow_and_deep(program: Program, state_vector_seconds: float) -> bool:
    """Whether rewriting alone would cost more than the state vector, and is unlikely to finish the job."""
    operations = program.operations
    if len(operations) < max(_MIN_DEEP_OPERATIONS, state_vector_seconds / _DEEP_REWRITING_SECONDS):
        return False
    return min(operations.count_of(H), operations.non_clifford_count()) > _DEEP_LAYERS * program.wire_count


def planner_for(program: Program, rules: Rules, budget: Budget) -> Planner:
    residuals = program_residuals(program, rules, budget)
    if rules != "auto" or (job := state_vector_job(program, budget)) is None:
        return Planner(residuals, budget)
    direct = Choice("none", program.wire_count, program.scalar, [job])
    return Planner(residuals, budget, direct, is_surely_best=is_narrow_and_deep(program, job.seconds))


def closed_value(program: Program, budget: Budget, exact: bool = False) -> Scalar:
    """With a narrow error bound. With `exact`, the arithmetic is exact on the angles as they are stored."""
    return planner_for(program, "auto", budget).choose(Request(exact=exact, is_for_proof=True)).run(budget)
