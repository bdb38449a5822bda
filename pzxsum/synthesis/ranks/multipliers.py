"""Recognising a sum of CCZ gates as the multiplication of a finite field, whatever basis each register has.

The sum is a form T(a, b, c). Each c gives a matrix M_c between a and b. If T is c·(a·b) in a field, then
M_c·M_d⁻¹ multiplies by one of its elements, and the powers of that matrix give coordinates.
"""

import random
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from pzxsum.algebra.bit_masks import Span, applied, members, to_mask
from pzxsum.synthesis.ranks.cubic import Product
from pzxsum.synthesis.ranks.fields import Field, multiplier_forms

_TRIES = 8


class _Side(NamedTuple):
    """The bits of one factor, and for each its element of the field."""

    bits: list[int]
    elements: list[int]

    def parity(self, form: int) -> int:
        pairs = zip(self.bits, self.elements, strict=True)
        return to_mask(bit for bit, element in pairs if (element & form).bit_count() & 1)


class Multiplier(NamedTuple):
    field: Field
    first: _Side
    second: _Side
    products: Sequence[Product]

    def other_products(self, rng: random.Random) -> list[Product] | None:
        """Few, with the same sum. None if the sum only looked like a multiplication."""
        pairs = [(self.first.parity(f), self.second.parity(f)) for f in multiplier_forms(self.field, rng)]
        span, thirds = Span(), [0] * len(pairs)
        for a, b in pairs:
            span.add(_outer(a, b))
        for bit in members(reduce(or_, (c for _, _, c in self.products))):
            matrix = applied([_outer(a, b) for a, b, _ in self.products], _holding(self.products, bit))
            rest, recipe = span.split(matrix)
            if rest:
                return None
            for place in members(recipe):
                thirds[place] |= 1 << bit
        return [(a, b, c) for (a, b), c in zip(pairs, thirds, strict=True) if c]


def _outer(a: int, b: int) -> int:
    return sum(b << 64 * bit for bit in members(a))


def _holding(products: Sequence[Product], bit: int) -> int:
    return to_mask(place for place, (_, _, c) in enumerate(products) if c >> bit & 1)


def _side(products: Sequence[Product], slot: int, c: int, d: int) -> tuple[int, _Side] | None:
    """The least polynomial of M_c·M_d⁻¹, and the coordinates by its powers. None unless they span the side."""
    bits = list(members(reduce(or_, (product[slot] for product in products))))
    top, bottom = (
        [
            applied(
                [p[1 - slot] for p in products],
                to_mask(
                    place
                    for place, p in enumerate(products)
                    if p[slot] >> bit & (p[2] & third).bit_count() & 1
                ),
            )
            for bit in bits
        ]
        for third in (c, d)
    )
    inverse, powers = Span(), Span()
    if any(map(inverse.add, bottom)):
        return None
    vector = 1
    while not (modulus := powers.add(vector)):
        vector = inverse.split(applied(top, vector))[1]
    if modulus.bit_length() <= len(bits):
        return None
    return modulus, _Side(bits, [powers.split(1 << place)[1] for place in range(len(bits))])


def as_multiplier(products: Sequence[Product], rng: random.Random) -> Multiplier | None:
    for _ in range(_TRIES if products else 0):
        c, d = rng.getrandbits(64), rng.getrandbits(64)
        first, second = _side(products, 0, c, d), _side(products, 1, c, d)
        if first and second and first[0] == second[0] and (field := Field(first[0])).is_field():
            multiplier = Multiplier(field, first[1], second[1], products)
            return multiplier if multiplier.other_products(rng) is not None else None
    return None
