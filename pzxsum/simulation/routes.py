"""The ways from a closed program to a residual or a value."""

from collections.abc import Iterator

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import build_in_kernel, build_unless_dense, reduced_program
from pzxsum.circuits.program import H, Program, is_non_clifford
from pzxsum.evaluation import costs
from pzxsum.evaluation.job import CONTRACT
from pzxsum.evaluation.planning.evaluator import Choice, Residual, choose, rules_name, staged_residuals
from pzxsum.evaluation.planning.request import Request
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import CONFLUENT_RULES, FULL_RULES, Rules, resolve_rules
from pzxsum.simulation.state_vector import state_vector_job

_DEEP_LAYERS = 40
_MIN_DEEP_OPERATIONS = 4000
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
    if (
        len(operations) < _MIN_DEEP_OPERATIONS
        or state_vector_seconds > len(operations) * costs.REDUCTION_GATE
    ):
        return False
    hadamards = sum(code == H for code, _, _ in operations)
    hard = sum(map(is_non_clifford, operations))
    return min(hadamards, hard) > _DEEP_LAYERS * program.wire_count


def choose_for_program(program: Program, rules: Rules, request: Request, budget: Budget) -> Choice:
    job, other = state_vector_job(program, budget), None
    may_round = rules == "auto" and request.allows(CONTRACT) and request.optimize is None
    if job is not None and may_round:
        other = Choice("none", program.wire_count, program.scalar, [job])
        if is_narrow_and_deep(program, job.seconds):
            return other
    return choose(program_residuals(program, rules, budget), request, budget, other)


def closed_value(program: Program, budget: Budget, exact: bool = False) -> Scalar:
    """With `exact`, the arithmetic is exact on the angles as they are stored."""
    return choose_for_program(program, "auto", Request(exact=exact), budget).for_proof().run(budget)
