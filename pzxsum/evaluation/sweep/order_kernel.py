"""Annealing the order of a graph's nodes, so that every cut of it has low rank over F2.

Rows and columns of the bit matrix are both kept in the current order. One move takes a node out, prices
every place for it in two passes of Gaussian elimination, and puts it back at a place drawn by price.
"""

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import kernel, leading_zeros, lowest_bit, routine


@routine
def _last_needed(row: Words, count: int, backward: int) -> int:
    """The step of the pass at which the row's last column is reached; -1 for an empty row."""
    for i in range(len(row)):
        w = i if backward else len(row) - 1 - i
        if row[w]:
            return (
                count - 1 - 64 * w - lowest_bit(row[w]) if backward else 64 * w + 63 - leading_zeros(row[w])
            )
    return -1


@routine
def _reduce(row: Words, basis: Words, taken: Words, step: int, count: int, backward: int) -> int:
    last = _last_needed(row, count, backward)
    while last >= step and taken[last]:
        for w in range(len(row)):
            row[w] ^= basis[last, w]
        last = _last_needed(row, count, backward)
    return last


@routine
def _ranks_with(rows: Words, count: int, backward: int, basis: Words, taken: Words, ranks: Words) -> None:
    """The rank of each cut of the first `count` nodes, with the node in `rows[count]` on the side passed."""
    words, rank = rows.shape[1], 0
    row, extra = basis[count], basis[count + 1]
    for step in range(count):
        taken[step] = 0
    for w in range(words):
        extra[w] = rows[count, w]
    for step in range(count + 1):
        is_new = _reduce(extra, basis, taken, step, count, backward) >= step
        ranks[count - step if backward else step] = rank + is_new
        if step < count:
            rank -= taken[step]
            for w in range(words):
                row[w] = rows[count - 1 - step if backward else step, w]
            last = _reduce(row, basis, taken, step + 1, count, backward)
            if last > step:
                for w in range(words):
                    basis[last, w] = row[w]
                taken[last], rank = 1, rank + 1


@routine
def _rotate(rows: Words, order: Words, source: int, target: int) -> None:
    direction = 1 if target > source else -1
    for place in range(source, target, direction):
        order[place], order[place + direction] = order[place + direction], order[place]
        for w in range(rows.shape[1]):
            rows[place, w], rows[place + direction, w] = rows[place + direction, w], rows[place, w]


@routine
def _take_out(rows: Words, order: Words, place: int) -> None:
    """Move a node's row to the end, and delete its column."""
    home, below, words = place >> 6, (1 << (place & 63)) - 1, rows.shape[1]
    for r in range(len(rows)):
        for w in range(home, words):
            word, kept = rows[r, w], below if w == home else 0
            carry = rows[r, w + 1] << 63 if w + 1 < words else 0
            rows[r, w] = (word & kept) | ((word >> 1) & ~kept & ~(-1 << 63)) | carry
    _rotate(rows, order, place, len(order) - 1)


@routine
def _put_back(rows: Words, order: Words, place: int, own: Words) -> None:
    home, below, last = place >> 6, (1 << (place & 63)) - 1, len(order) - 1
    for w in range(len(own)):
        own[w] = rows[last, w]
    for r in range(len(rows)):
        carry = ((own[r >> 6] >> (r & 63)) & 1) << (place & 63)
        for w in range(home, len(own)):
            word, kept = rows[r, w], below if w == home else 0
            rows[r, w] = (word & kept) | ((word & ~kept) << 1) | carry
            carry = (word >> 63) & 1
    _rotate(rows, order, last, place)


@kernel
def anneal(rows: Words, order: Words, moves: NDArray[np.float64], best: Words, best_cost: float) -> float:
    """Make a move for each row (two uniform numbers, a temperature). Keeps the cheapest order in `best`.

    The cost of an order is the sum of 2^rank over its cuts.
    """
    count = len(order) - 1
    basis, taken = np.zeros((count + 2, rows.shape[1]), np.int64), np.zeros(count + 1, np.int64)
    ranks, prices, chances = np.zeros((2, count + 1), np.int64), np.zeros(count + 1), np.zeros(count + 1)
    powers = np.ones(count + 2)
    for rank in range(1, count + 2):
        powers[rank] = min(2 * powers[rank - 1], 1e290)
    for move in range(len(moves)):
        _take_out(rows, order, int(moves[move, 0] * len(order)))
        for backward in range(2):
            _ranks_with(rows, count, backward, basis, taken, ranks[backward])
        before = after = 0.0
        for place in range(count + 1):
            before += powers[ranks[1, place]]
            prices[place] = before
        least = 1e308
        for place in range(count, -1, -1):
            after += powers[ranks[0, place]]
            prices[place] += after
            least = min(least, prices[place])
        total, coldness = 0.0, 1 / (least * moves[move, 2])
        for place in range(count + 1):
            excess = (prices[place] - least) * coldness
            total += 1.0 if excess == 0 else np.exp(-excess) if excess < 20 else 0.0
            chances[place] = total
        place = 0
        while place < count and chances[place] <= moves[move, 1] * total:
            place += 1
        _put_back(rows, order, place, basis[0])
        if prices[place] < best_cost:
            best_cost = prices[place]
            for i in range(len(order)):
                best[i] = order[i]
    return best_cost
