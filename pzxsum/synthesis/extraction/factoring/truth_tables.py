"""Any permutation of a few bits as flips, from its truth table.

Flipping one bit by a function of the others, before and after, can always make that bit pass through unchanged.
This is the decomposition of De Vos and Van Rentergem. It never fails, but it is long.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pzxsum.synthesis.extraction.factoring.polynomials import Flip


def transformed(ones: Iterable[int], bits: int) -> list[int]:
    """From the monomials of a function to the points where it is 1, or back."""
    table = np.zeros(1 << bits, dtype=bool)
    table[list(ones)] = True
    for bit in range(bits):
        halves = table.reshape(-1, 2, 1 << bit)
        halves[:, 1] ^= halves[:, 0]
    return [int(point) for point in np.flatnonzero(table)]


def _cycles(image: Sequence[int], bit: int) -> Iterator[list[int]]:
    """Points that agree in the bit on their way through. Each one's twin, and its image's twin, disagree."""
    origin, seen = {y: x for x, y in enumerate(image)}, set[int]()
    for x in range(len(image)):
        cycle = []
        while x not in seen:
            cycle.append(x)
            seen |= {x, x ^ bit}
            x = origin[image[x ^ bit] ^ bit]
        if cycle:
            yield cycle


def permutation_flips(outputs: Sequence[Iterable[int]]) -> tuple[list[Flip], list[Flip]] | None:
    """Flips at the input end and at the output end, outermost first. None if the map is not reversible."""
    bits = len(outputs)
    image, first, last = [0] * (1 << bits), list[Flip](), list[Flip]()
    for target, monomials in enumerate(outputs):
        for x in transformed(monomials, bits):
            image[x] |= 1 << target
    if len(set(image)) < len(image):
        return None
    for target in range(bits):
        bit, before, after = 1 << target, set[int](), set[int]()
        for cycle in _cycles(image, bit):
            ones = sum(bool(x & bit) + bool(image[x] & bit) for x in cycle)
            value = bit if ones > len(cycle) else 0
            before.update(twin for x in cycle if x & bit != value for twin in (x, x ^ bit))
            after.update(y for x in cycle if image[x] & bit != value for y in (image[x], image[x] ^ bit))
        moved = (image[x ^ bit if x in before else x] for x in range(len(image)))
        image = [y ^ bit if y in after else y for y in moved]
        first += [Flip(target, monomial) for monomial in transformed(before, bits)]
        last += [Flip(target, monomial) for monomial in transformed(after, bits)]
    return first, last
