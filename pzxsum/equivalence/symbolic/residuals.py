"""Rewriting a†·b in two ways, and reading what is left."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from typing import TypeAlias, TypeVar

from pzxsum.algebra.angles import Angle, to_radians
from pzxsum.algebra.boolean import ONE
from pzxsum.algebra.phase import COMPACT, Expansion, as_factors
from pzxsum.algebra.working_phase import canonical_factors
from pzxsum.equivalence.problem.effort import Effort
from pzxsum.equivalence.symbolic.signatures import rewrite_by_signatures
from pzxsum.errors import BudgetError
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES, FULL_RULES
from pzxsum.rewriting.rules.expansion import expand_where_it_pays
from pzxsum.rewriting.rules.nonlinear import nonlinear_rule
from pzxsum.rewriting.working import WorkingSum

Fill: TypeAlias = Callable[[WorkingSum], object]
Strategy: TypeAlias = Callable[[Fill, int, Effort], Iterator[PathSum]]
_Term = TypeVar("_Term", bound=Sized)

_NONLINEAR_RULES = tuple(nonlinear_rule(4**step, tier=5 + step) for step in range(6))
_EAGER = Expansion(signs=4096, phases=4096)
_MAX_EXPANSION = 1 << 18
_BASE_STEPS = 20_000
_STEPS_PER_GATE = 20
# Rewriting that has not ended after so many steps seldom does, so only a caller's timeout allows more.
_DEFAULT_MAX_STEPS = 16_000_000
_SUGGESTIONS = 3


def _working_sum(expansion: Expansion, gates: int, effort: Effort) -> WorkingSum:
    steps = (_BASE_STEPS + _STEPS_PER_GATE * gates) * effort.scale
    may_go_on = effort.overall.timeout is not None or steps <= _DEFAULT_MAX_STEPS
    if effort.level > 1 and (effort.is_different or not may_go_on):
        raise BudgetError("Rewriting has had its share.")
    return WorkingSum(expansion, effort, steps)


def _multiplied_out(work: WorkingSum) -> PathSum:
    work.expansion = _EAGER
    work.multiply_out(lambda _factors, _angle, size: size <= _MAX_EXPANSION)
    return rewrite(work, (*AFFINE_RULES, *_NONLINEAR_RULES)).frozen()


def compact_first(fill: Fill, gates: int, effort: Effort) -> Iterator[PathSum]:
    """Remove the Clifford part while phases stay on parities, and only then multiply out."""
    work = _working_sum(COMPACT, gates, effort)
    fill(work)
    yield rewrite(work, AFFINE_RULES).frozen()
    yield _multiplied_out(work)


def by_signatures(fill: Fill, gates: int, effort: Effort) -> Iterator[PathSum]:
    """As `compact_first`, but first remove what is Clifford only when several T gates are taken together."""
    work = _working_sum(COMPACT, gates, effort)
    fill(work)
    rewrite_by_signatures(work)
    yield _multiplied_out(work)


def expanded_first(fill: Fill, gates: int, effort: Effort) -> Iterator[PathSum]:
    """Keep the sum multiplied out, so that Toffoli gates show as such, and take the cheapest step first."""
    work = _working_sum(_EAGER, gates, effort)
    fill(work)
    yield rewrite(work, (*AFFINE_RULES, *_NONLINEAR_RULES)).frozen()


def factored(fill: Fill, gates: int, effort: Effort) -> Iterator[PathSum]:
    """Multiply out only what shrinks the sum, which suits generic angles and many controls."""
    work = _working_sum(COMPACT, gates, effort)
    fill(work)
    expand_where_it_pays(work)
    yield rewrite(work, (*FULL_RULES, *_NONLINEAR_RULES)).frozen()


def input_variables(ps: PathSum) -> dict[int, int]:
    """The position of each input wire that is one variable."""
    return {wire.variables[0]: i for i, wire in enumerate(ps.inputs) if list(map(len, wire)) == [1]}


def distance_from_scalar(ps: PathSum) -> float:
    """A bound on the operator-norm distance between the identity and the sum without its scalar."""
    alone = {wire.variables for wire in ps.inputs if len(wire.variables) == 1}  # Negated or not.
    if ps.outputs != ps.inputs or not len(ps.variables) == len(ps.inputs) == len(alone):
        return math.inf
    return sum(max(abs(to_radians(angle)), math.ulp(0.0)) for _, angle in ps.phase.terms())


def _larger_terms(terms: Mapping[_Term, Angle], tolerance: float) -> list[_Term]:
    return [term for term, angle in terms.items() if not tolerance or abs(to_radians(angle)) >= tolerance]


def _extremes(terms: Iterable[_Term]) -> list[_Term]:
    """A few of least degree, and a few of greatest."""
    ordered = sorted(terms, key=len)
    return ordered[:_SUGGESTIONS] + ordered[_SUGGESTIONS:][-_SUGGESTIONS:]


def suggested_inputs(ps: PathSum, tolerance: float) -> Iterator[str]:
    """Inputs that switch on a term or a wire by which the sum differs from the identity.

    In an expanded sum with no internal variable, a term of least degree is sure to give a counterexample.
    """
    positions = input_variables(ps)
    seen = {ONE, *positions}
    monomials = _larger_terms(ps.phase.all_monomials(), tolerance)
    products = _larger_terms(ps.phase.products, tolerance)
    monomials += [monomial for ket, bra in zip(ps.outputs, ps.inputs, strict=True) for monomial in ket ^ bra]
    # There may be very many monomials, so only those that can be chosen are written as products.
    for factors in _extremes([*map(as_factors, _extremes(monomials)), *products]):
        visible = canonical_factors([f & seen for f in factors if max(f & seen, default=ONE) != ONE])
        bits = ["0"] * len(ps.inputs)
        for factor in visible or ():
            bits[positions[max(factor)]] = "0" if ONE in factor else "1"
        basis_state = "".join(bits)
        if visible:
            bits[positions[max(visible[0])]] = "+"
            yield "".join(bits)
        yield basis_state
