"""Sets of small integers as rows of 64-bit words, the form in which kernels take them."""

import itertools
from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.int64]


def word_count(bits: int) -> int:
    return max(1, -(-bits // 64))


def pack(rows: Sequence[Collection[int]], names: Sequence[int], words: int) -> Words:
    """Row r has bit i set if `names[i]` is in `rows[r]`. The names ascend; -1 in a row is ignored."""
    lengths = [len(row) for row in rows]
    members = np.fromiter(itertools.chain.from_iterable(rows), np.int64, sum(lengths))
    kept = members >= 0
    bits = np.zeros((len(rows), 64 * words), np.bool_)
    bits[np.repeat(np.arange(len(rows)), lengths)[kept], np.searchsorted(names, members[kept])] = True
    return np.packbits(bits, axis=1, bitorder="little").view(np.int64)


def unpack(rows: Words, names: Words) -> Iterable[list[int]]:
    """For each row, the names at its set bits."""
    for row in np.ascontiguousarray(rows):
        yield names[np.unpackbits(row.view(np.uint8), bitorder="little").view(np.bool_)].tolist()
