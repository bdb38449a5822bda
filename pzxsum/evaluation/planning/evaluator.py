"""From a closed sum to its value: the candidate residuals, the choice among them, and the run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pzxsum.algebra.scalar import Scalar, is_surely_zero
from pzxsum.budget import Budget
from pzxsum.errors import BudgetError, InputError
from pzxsum.evaluation.job import Job
from pzxsum.evaluation.planning.planner import Candidate, search
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.runner import peak_memory, run_job, wall_seconds
from pzxsum.evaluation.trees.tracked import tracked
from pzxsum.pathsum import PathSum, require_sum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import CONFLUENT_RULES, FULL_RULES, Rules, reduced, resolve_rules, start
from pzxsum.rewriting.rule import Rule
from pzxsum.rewriting.working import WorkingSum

# A residual: the name of its rules, and the sum.
Residual = tuple[str, PathSum]

_WORTH_ANOTHER_RESIDUAL_SECONDS = 0.03


@dataclass(frozen=True)
class Choice:
    """The scalar times the values of the jobs is the value of the sum."""

    rules: str
    variables: int
    scalar: Scalar
    jobs: list[Job]
    must_be_exact: bool = field(default=False, kw_only=True)
    is_possible: bool = True  # False if a component has no job.

    @property
    def rule_set(self) -> tuple[Rule, ...]:
        """The rules to use on sums like this one."""
        return CONFLUENT_RULES if self.rules == "confluent" and self.jobs else FULL_RULES

    def seconds(self, budget: Budget) -> float:
        return sum(wall_seconds(job, budget) for job in self.jobs) if self.is_possible else math.inf

    def memory(self, budget: Budget) -> float:
        return max((peak_memory(job, budget) for job in self.jobs), default=0)

    def for_proof(self) -> "Choice":
        """At some cost in time, with a narrower error bound."""
        return replace(self, jobs=list(map(tracked, self.jobs)))

    def run(self, budget: Budget) -> Scalar:
        if not self.is_possible:
            raise BudgetError(
                f"No allowed method can evaluate this residual of {self.variables} variables. "
                "Use method='auto' without exact=True."
            )
        doing = f"Evaluating a residual of {self.variables} variables"
        budget.require_time(self.seconds(budget), doing)
        budget.require_memory(self.memory(budget), doing)
        total = self.scalar
        for job in sorted(self.jobs, key=lambda job: job.seconds):
            if not is_surely_zero(total):
                total *= run_job(job, budget)
        return held_exactly(total, self.must_be_exact)


def held_exactly(value: Scalar, must_be_exact: bool) -> Scalar:
    """Arithmetic on exact numbers rounds where the result would be too long."""
    if must_be_exact and not value.is_exact:
        raise BudgetError("The exact value has too many terms to hold. Drop exact=True.")
    return value


def require_closed(ps: PathSum) -> PathSum:
    if require_sum(ps).outputs or ps.inputs:
        raise InputError(
            f"The sum has {len(ps.outputs)} outputs and {len(ps.inputs)} inputs, so it is not a number. "
            "Close it with bra(...) @ ps @ ket(...), or use to_matrix()."
        )
    return ps


def rules_name(rules: Rules) -> str:
    return rules if isinstance(rules, str) else "custom" if rules else "none"


def staged_residuals(work: WorkingSum) -> Iterator[Residual]:
    """The full residual, then the confluent one that it passed through, which may be the sparser."""
    confluent = rewrite(work, CONFLUENT_RULES).frozen()
    if confluent.variables:
        work.touch_every_variable()
        full = rewrite(work, FULL_RULES).frozen()
        yield "full", full
        if full.phase == confluent.phase:
            return
    yield "confluent", confluent


def residuals_of(ps: PathSum, rules: Rules, budget: Budget) -> Iterator[Residual]:
    require_closed(ps)
    if rules == "auto":
        return staged_residuals(start(ps, FULL_RULES, budget))
    chosen = resolve_rules(rules, "'auto', ")
    return iter([(rules_name(rules), reduced(ps, budget, chosen) if chosen else ps)])


def choose(
    residuals: Iterator[Residual], request: Request, budget: Budget, other: Choice | None = None
) -> Choice:
    """Later residuals are made only if the first is costly. `other` is a way that needs no residual."""
    ceiling = math.inf if other is None else 2 * other.jobs[0].seconds + _WORTH_ANOTHER_RESIDUAL_SECONDS
    candidates = [Candidate(*next(residuals), request, budget)]
    search(candidates, budget, ceiling, max_effort=0)
    if min(ceiling, candidates[0].seconds) > _WORTH_ANOTHER_RESIDUAL_SECONDS:
        candidates += [Candidate(*residual, request, budget) for residual in residuals]
        search(candidates, budget, ceiling, request.max_effort)
    best = min(candidates, key=Candidate.price)
    if other is not None and ceiling < best.seconds:
        return other
    jobs = best.jobs()
    return Choice(best.rules, len(best.ps.variables), best.ps.scalar, jobs, len(jobs) == len(best.components))


def evaluate_closed(ps: PathSum, budget: Budget, method: str = "auto", exact: bool = False) -> Scalar:
    """With `exact`, the arithmetic is exact on the angles as they are stored."""
    return choose(residuals_of(ps, "auto", budget), Request(method, exact), budget).for_proof().run(budget)


def require_exact(choice: Choice, request: Request) -> Choice:
    if request.exact and not choice.scalar.is_exact:
        raise InputError(
            "The input has a floating-point angle or factor, so no result can be exact. "
            "Write angles as fractions of π, or drop exact=True."
        )
    return replace(choice, must_be_exact=request.exact)
