"""A small closed sum over multiples of π/4 as bit masks, which is how the exact kernels take it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pzxsum.algebra.angles import QUARTER_PI
from pzxsum.algebra.boolean import ONE
from pzxsum.algebra.scalar import Scalar, from_roots
from pzxsum.pathsum import PathSum

WORD_BITS = 64
_WORD = (1 << WORD_BITS) - 1


class MaskSum(NamedTuple):
    """Variables count from 1. In a mask bit x is variable x, and bit 0 is the constant of an affine form."""

    variables: int
    edges: list[int]  # Entry x has the neighbours of x.
    terms: list[tuple[int, tuple[int, ...]]]  # So many eighths of a turn, where these forms are all 1.
    sqrt2_power: int = 0

    def given(self, known: int) -> "MaskSum":
        """With values for the variables beyond the first word: bit i of `known` for the i-th of them."""
        ones = known << WORD_BITS
        terms = [
            (eighths, tuple([(form & _WORD) ^ ((form & ones).bit_count() & 1) for form in forms]))
            for eighths, forms in self.terms
        ]
        return self._replace(terms=terms)


def has_eighth_turns_only(ps: PathSum) -> bool:
    return not any(angle % QUARTER_PI for angle in ps.phase.angles())


def masks_of(ps: PathSum, known: Sequence[int] = ()) -> MaskSum:
    """Without the scalar. Variables that are `known` are not summed over, and need `MaskSum.given`."""
    phase, beyond = ps.phase, {x: 1 << place for place, x in enumerate(known, WORD_BITS)}
    summed = [x for x in ps.variables if x not in beyond]
    bit = ({x: 2 << place for place, x in enumerate(summed)} | beyond | {ONE: 1}).__getitem__
    terms: list[tuple[int, tuple[int, ...]]] = [
        *[(angle // QUARTER_PI, (bit(x),)) for x, angle in phase.linear.items()],
        *[(angle // QUARTER_PI, tuple(map(bit, xs))) for xs, angle in phase.monomials.items()],
        *[
            (angle // QUARTER_PI, tuple([sum(map(bit, form)) for form in forms]))
            for forms, angle in phase.products.items()
        ],
    ]
    edges = [0, *[sum(map(bit, phase.edges.get(x, ()))) for x in summed]]
    if known:
        terms += [(4, (1 << x, others & ~_WORD)) for x, others in enumerate(edges) if others > _WORD]
        edges = [others & _WORD for others in edges]
    return MaskSum((2 << len(summed)) - 2, edges, terms)


def from_eighths(counts: Sequence[int], exponent: int = 0) -> Scalar:
    """2^exponent · Σ counts[k]·ω^k."""
    scale = Fraction(1 << exponent) if exponent >= 0 else Fraction(1, 1 << -exponent)
    return from_roots([(k * QUARTER_PI, count) for k, count in enumerate(counts) if count], scale)
