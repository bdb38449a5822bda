"""Phase polynomials: real-valued functions of bits, mod 2π.

There are three kinds of term. A *monomial* is a product of variables. A *parity* is the 0/1 value of an
affine form, left unexpanded because a generic angle on k bits has 2^k monomials. A *product* of affine
forms is left unexpanded for the same reason; a parity is held as a product with one factor.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pzxsum.algebra.angles import HALF_PI, PI, TURN, Angle, half
from pzxsum.algebra.boolean import ONE, UNIT, Affine, Monomial

Product: TypeAlias = frozenset[Affine]
Terms: TypeAlias = dict[Monomial, Angle]


class Expansion(NamedTuple):
    """Up to how many monomials a new parity or product is multiplied out, for the angle π and for others."""

    signs: int = 0
    phases: int = 0


COMPACT = Expansion()


class TermCounts(NamedTuple):
    """The terms that hold one variable. All but the edges are non-Clifford."""

    rotations: int  # 1 if its own angle is no multiple of π/2.
    edges: int
    monomials: int
    products: int

    @property
    def non_clifford(self) -> int:
        return self.rotations + self.monomials + self.products


class Census(NamedTuple):
    """The size of a working sum."""

    variables: int
    edges: int
    terms: int
    non_clifford: int
    toffolis: int  # Terms with three factors or more.
    wire_terms: int


@dataclass(frozen=True)
class PhasePolynomial:
    """A sum of terms with non-zero angles in [0, 2π), and no constant. The maps are never changed.

    `edges` is the graph of the terms π·x·y, stored from both ends. `monomials` has the other monomials of
    degree 2, with angles below π, and those of higher degree.
    """

    linear: Mapping[int, Angle] = field(default_factory=dict)
    edges: Mapping[int, frozenset[int]] = field(default_factory=dict)
    monomials: Mapping[Monomial, Angle] = field(default_factory=dict)
    products: Mapping[Product, Angle] = field(default_factory=dict)

    def __len__(self) -> int:
        edge_count = sum(map(len, self.edges.values())) // 2
        shared = sum(len(m) == 2 and min(m) in self.edges.get(max(m), UNIT) for m in self.monomials)
        return len(self.linear) + edge_count + len(self.monomials) - shared + len(self.products)

    def __hash__(self) -> int:
        return hash((frozenset(self.edges.items()), frozenset(self.monomials), frozenset(self.products)))

    def angles(self) -> set[Angle]:
        """The distinct angles, but for the π of the edges."""
        return {*self.linear.values(), *self.monomials.values(), *self.products.values()}

    def all_monomials(self) -> Terms:
        """The expanded terms of every degree."""
        terms: Terms = {frozenset((x,)): angle for x, angle in self.linear.items()}
        terms.update((frozenset((x, y)), PI) for x, others in self.edges.items() for y in others if x < y)
        for monomial, angle in self.monomials.items():
            add_term(terms, monomial, angle)
        return terms

    def terms(self) -> Iterator[tuple[Collection[Affine], Angle]]:
        """Every term as a product of affine forms."""
        for monomial, angle in self.all_monomials().items():
            yield as_factors(monomial), angle
        yield from self.products.items()

    def non_clifford_terms(self) -> Iterator[tuple[Collection[Affine], Angle]]:
        """The terms that are not Clifford gates, as products of affine forms."""
        for x, angle in self.linear.items():
            if angle % HALF_PI:
                yield [frozenset((x,))], angle
        for monomial, angle in self.monomials.items():
            yield as_factors(monomial), angle
        yield from self.products.items()

    def non_clifford_count(self) -> int:
        rotations = sum(1 for angle in self.linear.values() if angle % HALF_PI)
        return rotations + len(self.monomials) + len(self.products)


def as_factors(monomial: Iterable[int]) -> list[Affine]:
    return [frozenset((name,)) for name in monomial]


def support(product: Iterable[Affine]) -> frozenset[int]:
    """The variables of a product."""
    return UNIT.union(*product) - {ONE}


def add_term(terms: Terms, monomial: Monomial, angle: Angle) -> None:
    angle = (terms.get(monomial, 0) + angle) % TURN
    if angle:
        terms[monomial] = angle
    else:
        terms.pop(monomial, None)


def as_parities(factors: Collection[Affine], angle: Angle) -> Iterator[tuple[Affine, Angle]]:
    """angle·Π[factor] as 2^k - 1 parities, as a CCZ is seven T gates."""
    for _ in range(len(factors) - 1):
        angle = half(angle)
    sums = [(UNIT, -angle)]
    for factor in factors:
        sums += [(form ^ factor, -value) for form, value in sums]
    return iter(sums[1:])
