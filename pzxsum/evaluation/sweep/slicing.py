"""Lowering the rank of many cuts by one, for twice as many tasks.

For the parity p of any set of nodes, 1 = (1 - i)/2 · i^p + (1 + i)/2 · i^-p. Either term gives these nodes a quarter
turn and toggles all edges between them, so both have the same graph and the same steps.

Which set lowers a cut? Take some nodes on its left and some on its right, with an odd number of edges between the two
groups, and let the set be the nodes that either group flips across the cut. That is one step of Gaussian elimination
on the cut's matrix. It serves every cut of a stretch of the order that has no node of the groups and that they flip
alike, and it raises no cut.
"""

from collections.abc import Sequence
from itertools import accumulate, chain
from operator import xor

from pzxsum.algebra.bit_masks import members
from pzxsum.budget import Budget
from pzxsum.evaluation.sweep.order_kernel import Annealer

MAX_NODES = 2048  # Slices make a graph dense.


def toggled(neighbours: list[list[int]], sliced: Sequence[list[int]], budget: Budget) -> list[list[int]]:
    """The graph of each task."""
    neighbours = list(neighbours)
    for nodes in sliced:
        clique = set(nodes)
        for node in nodes:
            budget.check("planning")
            neighbours[node] = list(clique.symmetric_difference([node, *neighbours[node]]))
    return neighbours


def _without(rows: list[int], column: int) -> list[int]:
    """Rows that span the combinations in which this bit is zero."""
    bit = 1 << column
    pivot = next((row for row in rows if row & bit), 0)
    return [row ^ pivot if row & bit else row for row in rows if row != pivot]


def widest_slice(
    neighbours: list[list[int]], order: Sequence[int], ranks: list[int], budget: Budget
) -> list[int]:
    """A set that lowers a highest cut. Its stretch grows from there, towards the higher ranks first."""
    count, width = len(order), max(ranks)
    peaks = [cut for cut, rank in enumerate(ranks) if rank == width]
    cut = peaks[len(peaks) // 2]
    bits, left = {node: 1 << place for place, node in enumerate(order)}, (1 << cut) - 1
    rows = [sum(map(bits.__getitem__, neighbours[node])) for node in order]
    # A group of nodes is three masks in one: its members, what it flips, and what it flips across the cut.
    groups = [
        1 << place | row << count | (row & (~left if place < cut else left)) << 2 * count
        for place, row in enumerate(rows)
    ]
    crossing = next(place for place in range(cut) if rows[place] >> cut)
    best = groups[crossing] ^ groups[rows[crossing].bit_length() - 1]
    ends, directions = {-1: cut, 1: cut}, [-1, 1]
    while directions := [d for d in directions if 0 < ends[d] + d < count]:
        budget.check("planning")
        direction = max(directions, key=lambda d: (ranks[ends[d] + d], -abs(ends[d] - cut)))
        place = ends[direction] - (direction < 0)
        fewer = _without(_without(groups, place), count + place)
        candidates = chain(fewer, accumulate(fewer, xor))
        if odd := next((g for g in candidates if (g & left & g >> 2 * count).bit_count() % 2), 0):
            groups, best, ends[direction] = fewer, odd, ends[direction] + direction
        else:
            directions.remove(direction)
    return [order[place] for place in members(best >> 2 * count)]


def slices_for(
    neighbours: list[list[int]], order: Sequence[int], max_rank: int, max_sliced: int, budget: Budget
) -> list[list[int]] | None:
    """Slices that leave no cut above the rank; None if that takes too many."""
    sliced: list[list[int]] = []
    while len(order) <= MAX_NODES:
        ranks = Annealer(neighbours, order, 0, budget).ranks
        if max(ranks) <= max_rank:
            return sliced
        if max(ranks) - max_rank > max_sliced - len(sliced):
            break
        sliced.append(widest_slice(neighbours, order, ranks, budget))
        neighbours = toggled(neighbours, sliced[-1:], budget)
    return None
