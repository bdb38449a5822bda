"""T gates that together are CCZ gates, as products of three parities."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import xor
from typing import TypeAlias

from pzxsum.algebra.bit_masks import members

Product: TypeAlias = tuple[int, int, int]


def _signature(columns: Iterable[int]) -> dict[tuple[int, int], int]:
    """For two bits, the sum of the columns that have both."""
    sums: defaultdict[tuple[int, int], int] = defaultdict(int)
    for column in columns:
        bits = list(members(column))
        for place, a in enumerate(bits):
            for b in bits[place + 1 :]:
                sums[a, b] ^= column
    return sums


def _slots(monomials: Sequence[tuple[int, int, int]]) -> dict[int, int]:
    """One of three slots for each bit, if possible so that each monomial has one in each, as a multiplier's do."""
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    for monomial in monomials:
        for bit in monomial:
            neighbours[bit].update(monomial)
    slots: dict[int, int] = {}
    taken = {bit: Counter[int]() for bit in neighbours}
    while taken:
        bit = max(taken, key=lambda other: (len(taken[other]), len(neighbours[other])))
        slots[bit] = min(range(3), key=taken.pop(bit).__getitem__)
        for other in neighbours[bit].intersection(taken):
            taken[other][slots[bit]] += 1
    return slots


def _is_cubic(columns: Iterable[int]) -> bool:
    sums: defaultdict[int, int] = defaultdict(int)
    for column in columns:
        for bit in members(column):
            sums[bit] ^= column
    return not any(sums.values())


def products_of(columns: Sequence[int]) -> list[Product] | None:
    """None if the columns also hold a T gate or a controlled S.

    >>> products_of(range(1, 8)), products_of([1, 2, 3])
    ([(1, 2, 4)], None)
    """
    if reduce(xor, columns, 0) or not _is_cubic(columns):
        return None
    sums = _signature(columns)
    monomials = [(a, b, c) for (a, b), total in sorted(sums.items()) for c in members(total) if c > b]
    slots = _slots(monomials)
    ordered = [[1 << bit for bit in sorted(monomial, key=slots.__getitem__)] for monomial in monomials]
    choices = []
    for slot in range(3):  # Monomials that differ only in this slot are one product.
        merged: defaultdict[tuple[int, ...], int] = defaultdict(int)
        for factors in ordered:
            merged[(*factors[:slot], *factors[slot + 1 :])] ^= factors[slot]
        choices.append([(*rest[:slot], total, *rest[slot:]) for rest, total in merged.items()])
    return [(a, b, c) for a, b, c in min(choices, key=len)]


def columns_of(products: Iterable[Product]) -> list[int]:
    return [column for a, b, c in products for column in (a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c)]
