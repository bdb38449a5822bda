"""Undoing many Toffoli gates in one step.

Putting a Toffoli's product for its target adds terms, which often cancel only many steps later; and the
Clifford rules, if they come first, hide the products for good. So this rule tries the whole run on a copy,
with nonlinear steps first, and keeps the result only if it is much simpler.
"""

from dataclasses import replace

from pzxsum.algebra.phase import Census, Expansion
from pzxsum.errors import BudgetError
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.rules.linear import AFFINE_HH, ELIM, HH, OMEGA, Z
from pzxsum.rewriting.rules.nonlinear import nonlinear_rule
from pzxsum.rewriting.working import WorkingSum

_RULES = (
    *(ELIM, Z, HH, nonlinear_rule(32, tier=1)),
    *(replace(AFFINE_HH, tier=2), replace(OMEGA, tier=2)),
    *(nonlinear_rule(128, tier=3), nonlinear_rule(1024, tier=4)),
)
_EXPANDED = Expansion(signs=256, phases=256)
_STEPS_PER_TOFFOLI = 120
_MIN_TOFFOLI_SHARE = 1 / 8
_DENSE_DEGREE = 12


def _size(census: Census) -> int:
    return census.terms + census.variables + census.wire_terms


def _match(work: WorkingSum, _: int) -> Match | None:
    before = work.census()
    degree = 2 * before.edges / before.variables
    if before.toffolis < max(2, _MIN_TOFFOLI_SHARE * before.non_clifford):
        return None
    if degree > max(_DENSE_DEGREE, before.variables / 5):
        return None
    trial = WorkingSum(_EXPANDED, work.budget, _STEPS_PER_TOFFOLI * before.toffolis + 2 * before.terms)
    try:
        trial.become(work)
        after = rewrite(trial, _RULES).census()
    except BudgetError:
        work.budget.check("rewriting")
        return None
    if not trial.is_zero and (2 * after.non_clifford > before.non_clifford or _size(after) > _size(before)):
        return None
    return Match(tuple(sorted(set(work.variable_names()).difference(trial.variable_names()))), trial)


def _apply(work: WorkingSum, match: Match) -> None:
    work.become(match.data)


TOFFOLIS = Rule("undo Toffolis", _match, _apply, whole_sum=True)
