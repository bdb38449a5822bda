"""Few products of bits that together give a product in GF(2^n), by evaluation and interpolation.

An element is a polynomial over a subfield. A product of two is known from its values at enough points, and each
value is a product in a smaller field. A point of degree d counts d times.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from operator import xor

from pzxsum.algebra.bit_masks import Span, applied, members, to_mask

_LARGEST_POINT = 9  # The degree over F2 up to which points are listed.


@dataclass(frozen=True)
class Field:
    """Polynomials over F2 as masks, modulo one of them."""

    modulus: int

    @property
    def degree(self) -> int:
        return self.modulus.bit_length() - 1

    def times(self, a: int, b: int) -> int:
        product = reduce(xor, (a << bit for bit in members(b)), 0)
        while (excess := product.bit_length() - self.modulus.bit_length()) >= 0:
            product ^= self.modulus << excess
        return product

    def powers(self, a: int, count: int) -> list[int]:
        listed = [1]
        while len(listed) < count:
            listed.append(self.times(listed[-1], a))
        return listed

    def conjugates(self, a: int, step: int = 1) -> list[int]:
        """Over the subfield of that degree, with repeats."""
        listed = [a]
        for _ in range(self.degree - 1):
            listed.append(self.times(listed[-1], listed[-1]))
        return listed[::step]

    def is_field(self) -> bool:
        """Squaring must be one to one, and fix only 0 and 1 (Berlekamp)."""
        squares = [self.times(1 << bit, 1 << bit) for bit in range(self.degree)]
        moved = [square ^ 1 << bit for bit, square in enumerate(squares)]
        return not any(map(Span().add, squares)) and sum(map(bool, map(Span().add, moved))) == 1

    def generator_of_subfield(self, degree: int) -> int:
        """A root of the modulus of `_standard(degree)`."""
        modulus, span = _standard(degree).modulus, Span()
        moved = [self.conjugates(1 << bit)[degree % self.degree] ^ 1 << bit for bit in range(self.degree)]
        elements = [0]
        for fixed in filter(None, map(span.add, moved)):
            elements += [element ^ fixed for element in elements]
        return next(a for a in elements if a and not applied(self.powers(a, degree + 1), modulus))


@cache
def _standard(degree: int) -> Field:
    return next(field for rest in range(1, 1 << degree, 2) if (field := Field(1 << degree | rest)).is_field())


@cache
def _points(base: int, degree: int) -> list[int]:
    """Those of this degree over the base field, one of each set of conjugates."""
    field = _standard(base * degree)
    orbits = (set(field.conjugates(point, base)) for point in range(1 << field.degree))
    return sorted({min(orbit) for orbit in orbits if len(orbit) == degree})


def _choices(base: int, length: int, needed: int, degree: int = 1) -> Iterator[tuple[int, ...]]:
    """Degrees of points that add up to `needed` or more. One of degree 1 lies at infinity."""
    if needed <= 0:
        yield ()
    elif degree < length:
        most = min(len(_points(base, degree)) + (degree == 1), -(-needed // degree))
        for count in range(max(0, most - 2), most + 1):
            yield from (
                (degree,) * count + rest
                for rest in _choices(base, length, needed - count * degree, degree + 1)
            )


@cache
def _plan(degree: int) -> tuple[int, int, tuple[int, ...]]:
    """The number of products, the degree of the base field, and those of the points."""
    if degree == 1:
        return 1, 1, ()
    return min(
        (sum(_plan(base * each)[0] for each in degrees), base, degrees)
        for base in range(1, degree)
        if degree % base == 0
        for degrees in _choices(base, min(degree // base, _LARGEST_POINT // base + 1), 2 * degree // base - 1)
    )


def _coordinates(field: Field, base: int, rng: random.Random) -> Callable[[int], int]:
    """Bit `base·i + j` is the coefficient of α^i·ω^j, for a random generator α and the base field's ω."""
    scalars = field.powers(field.generator_of_subfield(base), base)
    while True:
        span, alpha, unit = Span(), rng.getrandbits(field.degree), rng.getrandbits(field.degree)
        powers = [field.times(unit, power) for power in field.powers(alpha, field.degree // base)]
        if not any(span.add(field.times(power, scalar)) for power in powers for scalar in scalars):
            return lambda element: span.split(element)[1]  # noqa: B023


def multiplier_forms(field: Field, rng: random.Random) -> list[int]:
    """Parities φ of an element's bits, such that each bit of a·b is a sum of some φ(a)·φ(b).

    >>> [len(multiplier_forms(_standard(degree), random.Random(0))) for degree in (2, 4, 6, 8, 10)]
    [3, 9, 15, 24, 33]
    """
    if field.degree == 1:
        return [1]
    _, base, degrees = _plan(field.degree)
    length, coordinates = field.degree // base, _coordinates(field, base, rng)
    forms = []
    for degree in sorted(set(degrees)):
        small = _standard(base * degree)
        scalars = small.powers(small.generator_of_subfield(base), base)
        rows = [small.powers(point, length) for point in _points(base, degree)]
        rows += [[0] * (length - 1) + [1]] if degree == 1 else []
        for row in rng.sample(rows, degrees.count(degree)):
            images = [small.times(power, scalar) for power in row for scalar in scalars]
            values = [applied(images, coordinates(1 << bit)) for bit in range(field.degree)]
            for form in multiplier_forms(small, rng):
                forms.append(
                    to_mask(bit for bit, value in enumerate(values) if (value & form).bit_count() & 1)
                )
    return forms
