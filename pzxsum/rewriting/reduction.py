"""The named rule sets, and rewriting a sum with one."""

from collections.abc import Sequence
from typing import TypeAlias, cast

from pzxsum.algebra.phase import COMPACT, Expansion
from pzxsum.arguments import refusal
from pzxsum.budget import Budget
from pzxsum.origins import origin_of, remember
from pzxsum.pathsum import PathSum, require_sum
from pzxsum.rewriting import engine
from pzxsum.rewriting.rule import Rule
from pzxsum.rewriting.rules.elimination import CLIFFORD
from pzxsum.rewriting.rules.expansion import EXPAND, expand_where_it_pays
from pzxsum.rewriting.rules.linear import AFFINE_HH, CHANGE, ELIM, HH, LONE, OMEGA, TWINS, Z
from pzxsum.rewriting.rules.nonlinear import NONLINEAR
from pzxsum.rewriting.rules.toffolis import TOFFOLIS
from pzxsum.rewriting.working import WorkingSum, thaw

Rules: TypeAlias = str | Sequence[Rule]

CONFLUENT_RULES: tuple[Rule, ...] = (ELIM, Z, HH)
AFFINE_RULES: tuple[Rule, ...] = (*CONFLUENT_RULES, CLIFFORD, AFFINE_HH, OMEGA, LONE, CHANGE)
FULL_RULES: tuple[Rule, ...] = (*AFFINE_RULES, TOFFOLIS, EXPAND, TWINS, NONLINEAR)

# The confluence theorem is about the expanded polynomial, so the rules must see that.
_EXPANDED_SIGNS = Expansion(signs=4096)


def resolve_rules(rules: Rules, others: str = "") -> tuple[Rule, ...]:
    """The rule objects for a name or a sequence. `others` lists further names that the caller takes."""
    named = {"confluent": CONFLUENT_RULES, "full": FULL_RULES}
    if isinstance(rules, str) and rules in named:
        return named[rules]
    is_listed = isinstance(rules, Sequence) and not isinstance(rules, str | bytes)
    if is_listed and all(isinstance(rule, Rule) for rule in rules):
        return tuple(cast(Sequence[Rule], rules))
    raise refusal("rules", rules, f"{others}'confluent', 'full' or a sequence of Rule objects")


def checked_rules_or_auto(rules: Rules) -> Rules:
    """For the calls that can choose the rules themselves."""
    if not (isinstance(rules, str) and rules == "auto"):
        resolve_rules(rules, "'auto', ")
    return rules


def expansion_for(rules: Sequence[Rule]) -> Expansion:
    return COMPACT if EXPAND in rules else _EXPANDED_SIGNS


def start(ps: PathSum, rules: Sequence[Rule], budget: Budget) -> WorkingSum:
    """The working form in which these rules start on a sum."""
    work = thaw(require_sum(ps), expansion_for(rules), budget)
    expand_where_it_pays(work)
    return work


def with_origin(result: PathSum, ps: PathSum, rules: Sequence[Rule]) -> PathSum:
    """The result of rewriting a sum, made to remember it. A user's own rule may have changed the value."""
    is_sound = all(any(rule is known for known in FULL_RULES) for rule in rules)
    return remember(result, origin_of(ps)) if is_sound and len(ps.inputs) == len(ps.outputs) > 0 else result


def reduced(
    ps: PathSum, budget: Budget, rules: Sequence[Rule] = FULL_RULES, seed: int | None = None
) -> PathSum:
    return engine.rewrite(start(ps, rules, budget), rules, seed).frozen()
