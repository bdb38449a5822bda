"""Undoing many Toffoli gates in one step.

Putting a Toffoli's product for its target adds terms, which often cancel only many steps later; and the
Clifford rules, if they come first, hide the products for good. So this rule tries the whole run on a copy,
with nonlinear steps first, and keeps the result only if it is much simpler.
"""

from dataclasses import replace

from pzxsum.algebra.working_phase import Expansion
from pzxsum.errors import BudgetError
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.linear_rules import AFFINE_HH, ELIM, HH, OMEGA, Z
from pzxsum.rewriting.metered import MeteredSum
from pzxsum.rewriting.nonlinear_rules import nonlinear_rule
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum, load_sum

_RULES = (
    *(ELIM, Z, HH, nonlinear_rule(32, tier=1)),
    *(replace(AFFINE_HH, tier=2), replace(OMEGA, tier=2)),
    *(nonlinear_rule(128, tier=3), nonlinear_rule(1024, tier=4)),
)
_EXPANDED = Expansion(signs=256, phases=256)
_STEPS_PER_TOFFOLI = 120
_MIN_TOFFOLI_SHARE = 1 / 8
_DENSE_DEGREE = 12


def _size(ps: PathSum) -> int:
    return len(ps.phase) + len(ps.variables) + sum(map(len, ps.outputs + ps.inputs))


def _match(work: WorkingSum, _: int) -> Match | None:
    toffolis = sum(len(term) > 2 for terms in (work.monomials, work.products) for term in terms)
    degree = sum(map(len, work.neighbours.values())) / len(work.linear)
    if toffolis < 2 or degree > max(_DENSE_DEGREE, len(work.linear) / 5):
        return None
    before = work.frozen()
    if toffolis < _MIN_TOFFOLI_SHARE * before.non_clifford_count:
        return None
    trial = MeteredSum(_EXPANDED, _STEPS_PER_TOFFOLI * toffolis + 2 * len(before.phase), work.budget)
    try:
        load_sum(before, trial)
        after = rewrite(trial, _RULES).frozen()
    except BudgetError:
        work.budget.check("rewriting")
        return None
    if 2 * after.non_clifford_count > before.non_clifford_count or _size(after) > _size(before):
        return None
    return Match(tuple(sorted(set(before.variables).difference(after.variables))), after)


def _apply(work: WorkingSum, match: Match) -> None:
    work.clear()
    load_sum(match.data, work)


TOFFOLIS = Rule("undo Toffolis", _match, _apply, whole_sum=True)
