"""Phase polynomials: real-valued functions of bits, mod 2π.

There are three kinds of term. A *monomial* is a product of variables. A *parity* is the 0/1 value of an
affine form, left unexpanded because a generic angle on k bits has 2^k monomials. A *product* of affine
forms is left unexpanded for the same reason; a parity is held as a product with one factor.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from pzxsum.algebra.angles import HALF_PI, PI, QUARTER_PI, TURN, Angle, half
from pzxsum.algebra.boolean import ONE, TRUE, UNIT, Affine, Monomial, Polynomial, from_affine

Product: TypeAlias = frozenset[Affine]
Terms: TypeAlias = dict[Monomial, Angle]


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


def lift(polynomial: Iterable[Monomial], angle: Angle) -> Terms:
    """angle·[polynomial] as monomials, by [a + b] = [a] + [b] - 2[a][b]."""
    terms: Terms = {}
    carrying: Terms = {}  # The terms that doubling does not kill.
    for monomial in polynomial:
        for term, change in [(monomial, angle), *((monomial | m, -2 * a) for m, a in carrying.items())]:
            value = terms[term] = (terms.get(term, 0) + change) % TURN
            if value % PI:
                carrying[term] = value
            elif carrying:
                carrying.pop(term, None)
    return {term: value for term, value in terms.items() if value}


def expand(factors: Iterable[Polynomial], angle: Angle) -> Terms:
    """angle·Π[factor] as monomials. The empty monomial holds the constant."""
    remaining = iter(factors)
    terms = lift(next(remaining, TRUE), angle)
    for factor in remaining:
        lifts = {value: lift(factor, value) for value in set(terms.values())}
        previous, terms = terms, {}
        for monomial, value in previous.items():
            for other, coefficient in lifts[value].items():
                add_term(terms, monomial | other, coefficient)
    return terms


def expand_product(product: Iterable[Affine], angle: Angle) -> Terms:
    return expand(map(from_affine, product), angle)


def as_parities(factors: Collection[Affine], angle: Angle) -> Iterator[tuple[Affine, Angle]]:
    """angle·Π[factor] as 2^k - 1 parities, as a CCZ is seven T gates."""
    for _ in range(len(factors) - 1):
        angle = half(angle)
    sums = [(UNIT, -angle)]
    for factor in factors:
        sums += [(form ^ factor, -value) for form, value in sums]
    return iter(sums[1:])


def lift_size(summands: int, angle: Angle) -> int:
    """An upper bound on the length of `lift` for so many monomials, found without expanding."""
    if not angle % PI:
        return summands
    if not angle % QUARTER_PI:
        return summands + math.comb(summands, 2) + (math.comb(summands, 3) if angle % HALF_PI else 0)
    return (1 << min(summands, 64)) - 1


def expansion_size(product: Iterable[Affine], angle: Angle) -> int:
    """An upper bound on the length of `expand_product`."""
    return math.prod(lift_size(len(f) - (ONE in f), angle) + (ONE in f) for f in product)
