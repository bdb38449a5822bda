"""What rewriting leaves of a closed sum. Which rules leave the least work shows only in planning."""

from collections.abc import Iterator
from typing import TypeAlias

from pzxsum.budget import Budget
from pzxsum.errors import InputError
from pzxsum.pathsum import PathSum, require_sum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import CONFLUENT_RULES, FULL_RULES, Rules, reduced, resolve_rules, start
from pzxsum.rewriting.working import WorkingSum

# The name of the rules, and the sum. An iterator of these rewrites only when it is asked for the next.
Residual: TypeAlias = tuple[str, PathSum]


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
    rewrite(work, CONFLUENT_RULES)
    if work.variable_count and not work.is_zero:
        further = WorkingSum(work.expansion, work.budget)
        further.become(work)
        yield "full", rewrite(further, FULL_RULES).frozen()
        if further.census() == work.census():
            return
    yield "confluent", work.frozen()


def residuals_of(ps: PathSum, rules: Rules, budget: Budget) -> Iterator[Residual]:
    require_closed(ps)
    if rules == "auto":
        return staged_residuals(start(ps, FULL_RULES, budget))
    chosen = resolve_rules(rules, "'auto', ")
    return iter([(rules_name(rules), reduced(ps, budget, chosen) if chosen else ps)])
