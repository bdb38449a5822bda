"""Other ways to write a sum, in which its Toffoli gates show."""

from itertools import starmap

from pzxsum.algebra.angles import PI
from pzxsum.algebra.phase import Expansion
from pzxsum.algebra.working_phase import expansion_size
from pzxsum.diagrams.plain_terms import make_wires_affine
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES
from pzxsum.rewriting.rules.nonlinear import nonlinear_rule
from pzxsum.rewriting.rules.toffolis import TOFFOLIS
from pzxsum.rewriting.working import WorkingSum, load_sum
from pzxsum.synthesis.extraction.quota import Quota

_FINEST_ANGLE = PI // 32  # That of the gadgets with which `to_graph` draws a sign on six factors.
_EXPANDED = Expansion(signs=4096, phases=4096)
_MAX_TERMS_EACH, _MAX_MEAN_EXPANSION = 100_000, 150
_MAX_TERMS_TO_SEARCH = 5000
_CANCELLING_RULES = (*AFFINE_RULES, TOFFOLIS, *(nonlinear_rule(4**step, tier=4 + step) for step in range(3)))


def product_count(ps: PathSum) -> int:
    """The non-Clifford terms, in the phase and on the wires."""
    return ps.phase.non_clifford_count() + sum(len(m) > 1 for wire in ps.outputs + ps.inputs for m in wire)


def is_large(ps: PathSum) -> bool:
    """Too large to search for a second circuit, once there is one."""
    return len(ps.phase) + sum(map(len, ps.outputs + ps.inputs)) > _MAX_TERMS_TO_SEARCH


def may_hide_toffolis(ps: PathSum) -> bool:
    """Not if it has a fine angle, or rotations on long parities such as a scrambling circuit leaves."""
    if not (count := product_count(ps)) or any(angle % _FINEST_ANGLE for angle in ps.phase.angles()):
        return False
    return sum(starmap(expansion_size, ps.phase.products.items())) <= _MAX_MEAN_EXPANSION * count


def working_sum(ps: PathSum, quota: Quota) -> WorkingSum:
    """One that multiplies its terms out, and raises BudgetError when that takes more than the quota."""
    work = WorkingSum(_EXPANDED, quota.budget, quota.steps // 8 + 4 * len(ps.phase))
    load_sum(ps, work)
    return work


def expanded(ps: PathSum, quota: Quota) -> PathSum:
    """With affine wires and all terms multiplied out, so that the rotations of a Toffoli gate are one sign."""
    work = working_sum(ps, quota)
    make_wires_affine(work)
    for _ in range(2):
        work.multiply_out(lambda _factors, _angle, size: size <= _MAX_TERMS_EACH)
        rewrite(work, AFFINE_RULES)
    return work.frozen()


def cancelled(ps: PathSum, quota: Quota) -> PathSum:
    """After nonlinear steps that `reduce` does not risk."""
    return rewrite(working_sum(ps, quota), _CANCELLING_RULES).frozen()
