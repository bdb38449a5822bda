"""Bit-sliced enumeration for phases that are multiples of π/4.

The low `INNER_BITS` variables index the bits of a table, and three such planes hold the phase mod 8. The
other variables run in Gray-code order, so each block differs from the last by the terms of one variable.
"""

from typing import NamedTuple

import numpy as np

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import kernel, lowest_bit, popcount, routine
from pzxsum.evaluation.costs import INNER_BITS

WORDS = 1 << (INNER_BITS - 6)
# Bit b of pattern i is bit i of b.
PATTERNS = np.array([sum((b >> i & 1) << b for b in range(64)) for i in range(6)], np.uint64).view(np.int64)


class Terms(NamedTuple):
    """Monomials are grouped by their outer variables. Products are added afresh to each block."""

    outer: Words  # The outer variables of each group.
    constants: Words  # Its phase with no inner variable.
    table_of: Words  # Its row in `tables`, or -1.
    tables: Words
    starts: Words  # The groups with outer variable j are members[starts[j] : starts[j + 1]].
    members: Words
    factors: Words  # Rows of (inner mask, outer mask, constant, the product's phase if this factor ends it).


@routine
def add_phase(planes: Words, words: int, where: Words, eighths: int) -> None:
    one, two, four = -(eighths & 1), -((eighths >> 1) & 1), -((eighths >> 2) & 1)
    low, middle, high = planes[0], planes[1], planes[2]
    for w in range(words):
        a, b = where[w] & one, where[w] & two
        carry = low[w] & a
        high[w] ^= (where[w] & four) ^ (middle[w] & b) ^ (carry & (middle[w] ^ b))
        middle[w] ^= b ^ carry
        low[w] ^= a


@routine
def word_pattern(mask: int, flip: int) -> int:
    """The parity of the low six variables in `mask`, plus `flip`, on each bit of a word."""
    word = -flip
    for i in range(6):
        word ^= PATTERNS[i] & -((mask >> i) & 1)
    return int(word)


@routine
def restrict(where: Words, words: int, mask: int, flip: int, is_first: bool) -> None:
    """Keep in `where` the paths on which an affine form is 1."""
    pattern, high, everywhere = word_pattern(mask, flip), mask >> 6, -int(is_first)
    for w in range(words):
        where[w] = (where[w] | everywhere) & (pattern ^ -(popcount(w & high) & 1))


@routine
def count_phases(planes: Words, words: int) -> tuple[int, int, int, int]:
    """The sum over the block, as the coefficients of 1, ω, i and iω."""
    low, middle, high = planes[0], planes[1], planes[2]
    # Four counts are the Walsh transform of the four coefficients.
    a = b = c = d = 0
    for w in range(words):
        a += popcount(high[w])
        b += popcount(high[w] ^ low[w])
        c += popcount(high[w] ^ middle[w])
        d += popcount(high[w] ^ low[w] ^ middle[w])
    first = 64 * words - ((a + b + c + d) >> 1)
    return first, (b + d - a - c) >> 1, (c + d - a - b) >> 1, (b + c - a - d) >> 1


@kernel
def fill_tables(tables: Words, monomials: Words, where: Words) -> None:
    """Add rows of (table, inner mask, phase)."""
    for row in range(len(monomials)):
        mask, pattern = monomials[row, 1], -1
        for i in range(6):
            pattern &= PATTERNS[i] | (((mask >> i) & 1) - 1)
        for w in range(WORDS):
            where[w] = pattern & -int(w & (mask >> 6) == mask >> 6)
        add_phase(tables[monomials[row, 0]], len(where), where, monomials[row, 2])


@routine
def _add_table(planes: Words, table: Words, subtract: int) -> None:
    low, middle, high = planes[0], planes[1], planes[2]
    ones, twos, fours = table[0], table[1], table[2]
    for w in range(WORDS):
        a = ones[w]
        b, c = twos[w] ^ (a & -subtract), fours[w] ^ ((a | twos[w]) & -subtract)
        carry = low[w] & a
        high[w] ^= c ^ (middle[w] & b) ^ (carry & (middle[w] ^ b))
        middle[w] ^= b ^ carry
        low[w] ^= a


@kernel
def count_blocks(terms: Terms, start: int, stop: int, scratch: Words, counts: Words) -> None:
    """Add the blocks with these Gray-code ranks to `counts`, by phase. `scratch` is seven zeroed planes."""
    planes, copy, where = scratch[0:3], scratch[3:6], scratch[6]
    outer, constant = start ^ (start >> 1), 0
    for group in range(len(terms.outer)):
        if terms.outer[group] & ~outer == 0:
            constant += terms.constants[group]
            if terms.table_of[group] >= 0:
                _add_table(planes, terms.tables[terms.table_of[group]], start & 0)
    for rank in range(start, stop):
        if rank > start:
            j = lowest_bit(rank)
            subtract, present = (outer >> j) & 1, outer | (1 << j)
            outer ^= 1 << j
            for member in range(terms.starts[j], terms.starts[j + 1]):
                group = terms.members[member]
                is_active = terms.outer[group] & ~present == 0
                constant += terms.constants[group] * (1 - 2 * subtract) * is_active
                if terms.table_of[group] >= 0 and is_active:
                    _add_table(planes, terms.tables[terms.table_of[group]], subtract)
        if len(terms.factors):
            for plane in range(3):
                for w in range(WORDS):
                    copy[plane, w] = planes[plane, w]
        is_first = True
        for row in range(len(terms.factors)):
            flip = (terms.factors[row, 2] ^ popcount(terms.factors[row, 1] & outer)) & 1
            restrict(where, len(where), terms.factors[row, 0], flip, is_first)
            is_first = terms.factors[row, 3] != 0
            if is_first:
                add_phase(copy, len(where), where, terms.factors[row, 3])
        found = count_phases(copy if len(terms.factors) else planes, len(where))
        for k in range(4):
            counts[(constant + k) & 7] += found[k]
