"""Annealing a contraction tree by rotations, ((a, b), c) → ((a, c), b), on bit sets of indices."""

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import kernel, popcount, routine


@routine
def _step_cost(legs: Words, left: int, right: int, result: int, prices: NDArray[np.float64]) -> float:
    involved = written = 0
    for w in range(legs.shape[1]):
        involved += popcount(legs[left, w] | legs[right, w])
        written += popcount(legs[result, w])
    return float(prices[0, involved] + prices[1, written])


@kernel
def anneal(
    children: Words,
    legs: Words,
    prices: NDArray[np.float64],
    coldness: NDArray[np.float64],
    seed: int,
    best: Words,
) -> float:
    """Try one rotation at every node for each entry of `coldness`. Keeps the cheapest tree in `best`.

    Row i of `children` is node `leaves + i`, and the root is last. `legs` has a spare row after the nodes.
    A step costs `prices[0, indices involved] + prices[1, indices written]`. Returns the best tree's cost.
    """
    leaves, spare = len(children) + 1, len(legs) - 1
    costs = np.empty(len(children))
    for i in range(len(children)):
        costs[i] = _step_cost(legs, children[i, 0], children[i, 1], leaves + i, prices)
    least = np.inf
    for beta in coldness:
        total = 0.0
        for i in range(len(children)):
            total += costs[i]
        if total < least:
            least = total
            for i in range(len(children)):
                best[i, 0], best[i, 1] = children[i, 0], children[i, 1]
        for i in range(len(children)):
            seed = seed * 6364136223846793005 + 1442695040888963407
            side, inner_side = (seed >> 62) & 1, (seed >> 61) & 1
            if children[i, side] < leaves:
                side = 1 - side
            inner, c = children[i, side], children[i, 1 - side]
            if inner < leaves:
                continue
            a, b = children[inner - leaves, inner_side], children[inner - leaves, 1 - inner_side]
            for w in range(legs.shape[1]):
                legs[spare, w] = (legs[a, w] | legs[c, w]) & (legs[b, w] | legs[leaves + i, w])
            lower, upper = (
                _step_cost(legs, a, c, spare, prices),
                _step_cost(legs, spare, b, leaves + i, prices),
            )
            ratio = (costs[i] + costs[inner - leaves]) / (lower + upper)
            if ratio >= 1 or ((seed >> 36) & 0xFFFFFF) < 0x1000000 * ratio**beta:
                children[i, 1 - side], children[inner - leaves, 1 - inner_side] = b, c
                costs[i], costs[inner - leaves] = upper, lower
                for w in range(legs.shape[1]):
                    legs[inner, w] = legs[spare, w]
    return least
