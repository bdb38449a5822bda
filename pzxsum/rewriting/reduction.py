"""The named rule sets, and `reduce`."""

from collections.abc import Sequence
from typing import TypeAlias

from pzxsum.algebra.working_phase import COMPACT, Expansion
from pzxsum.budget import Budget
from pzxsum.errors import InputError
from pzxsum.pathsum import PathSum, require_sum
from pzxsum.rewriting import engine
from pzxsum.rewriting.dense import CLIFFORD
from pzxsum.rewriting.expansion import EXPAND, expand_where_it_pays
from pzxsum.rewriting.linear_rules import AFFINE_HH, CHANGE, LONE, OMEGA, TWINS
from pzxsum.rewriting.linear_rules import CONFLUENT_RULES as CONFLUENT_RULES
from pzxsum.rewriting.nonlinear_rules import NONLINEAR
from pzxsum.rewriting.rule import Rule
from pzxsum.rewriting.toffolis import TOFFOLIS
from pzxsum.rewriting.working import WorkingSum, thaw

Rules: TypeAlias = str | Sequence[Rule]

AFFINE_RULES: tuple[Rule, ...] = (*CONFLUENT_RULES, CLIFFORD, AFFINE_HH, OMEGA, LONE, CHANGE)
# On a small sum these finish before the Clifford kernel has loaded.
SPARSE_RULES = tuple(rule for rule in AFFINE_RULES if rule is not CLIFFORD)
FULL_RULES: tuple[Rule, ...] = (*AFFINE_RULES, TOFFOLIS, EXPAND, TWINS, NONLINEAR)

# The confluence theorem is about the expanded polynomial, so the rules must see that.
_EXPANDED_SIGNS = Expansion(signs=4096)


def resolve_rules(rules: Rules, others: str = "") -> tuple[Rule, ...]:
    """The rule objects for a name or a sequence. `others` lists further names that the caller takes."""
    named = {"confluent": CONFLUENT_RULES, "full": FULL_RULES}
    if isinstance(rules, str) and rules in named:
        return named[rules]
    if isinstance(rules, Sequence) and not isinstance(rules, str) and all(isinstance(r, Rule) for r in rules):
        return tuple(rules)
    raise InputError(f"rules is {rules!r}. Give {others}'confluent', 'full' or a sequence of Rule objects.")


def expansion_for(rules: Sequence[Rule]) -> Expansion:
    return COMPACT if EXPAND in rules else _EXPANDED_SIGNS


def start(ps: PathSum, rules: Sequence[Rule], budget: Budget) -> WorkingSum:
    """The working form in which these rules start on a sum."""
    work = thaw(require_sum(ps), expansion_for(rules), budget)
    expand_where_it_pays(work)
    return work


def reduced(ps: PathSum, budget: Budget, rules: Sequence[Rule] = FULL_RULES) -> PathSum:
    return engine.rewrite(start(ps, rules, budget), rules).frozen()


def reduce(
    ps: PathSum,
    rules: Rules = "full",
    seed: int | None = None,
    *,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> PathSum:
    """Rewrite a sum until no rule applies. The value stays the same, scalar included.

    Args:
        rules: `"confluent"` for Elim, Z and simple HH; `"full"`; or a sequence of `Rule` objects.
        seed: Picks a random order of steps. Without it the cheapest step comes first.
        timeout, max_memory: Limits in seconds and bytes; past one, `BudgetError` is raised.

    >>> print(reduce(PathSum.h() @ PathSum.h(), "confluent"))
    Σ_{x0} |x0⟩⟨x0|
    """
    chosen = resolve_rules(rules)
    return engine.rewrite(start(ps, chosen, Budget(timeout, max_memory)), chosen, seed).frozen()
