"""Polishing a contraction path in the annealing kernel."""

import numpy as np

from pzxsum.algebra.bit_arrays import Words, word_count
from pzxsum.evaluation import costs
from pzxsum.evaluation.job import Stop
from pzxsum.evaluation.trees.contraction import Path, TreeJob, legs_along

_WARM, _COLD = 3.0, 14.0
_SECONDS_PER_CALL = 0.1
_MAX_NETWORK_BITS = 1 << 27


def _in_order(children: Words) -> Path:
    leaves, pairs = len(children) + 1, children.tolist()
    nodes = [2 * leaves - 2]
    stack = nodes.copy()
    while stack:
        inner = [child for child in pairs[stack.pop() - leaves] if child >= leaves]
        nodes += inner
        stack += inner
    number = {leaf: leaf for leaf in range(leaves)} | {node: leaves + i for i, node in enumerate(nodes[::-1])}
    return [(number[pairs[node - leaves][0]], number[pairs[node - leaves][1]]) for node in nodes[::-1]]


def annealed(job: TreeJob, effort: float, seed: int, stop: Stop) -> TreeJob:
    """A job that is no slower, found in about `effort` seconds."""
    from pzxsum.evaluation.trees.tree_kernel import anneal

    path, count = job.path, job.network.index_count
    if len(path) < 3 or count * len(path) > _MAX_NETWORK_BITS:
        return job
    words, masks = word_count(count), legs_along(job.network, path, job.sliced, job.output)
    packed = bytearray().join(mask.to_bytes(8 * words, "little") for mask in (*masks, 0))
    legs = np.frombuffer(packed, np.int64).reshape(-1, words)
    sizes = np.exp2(np.minimum(np.arange(count + 1), 900))
    prices = np.array([sizes * costs.TREE_OPERATION, sizes * costs.TREE_ENTRY])
    seconds_per_pass = len(path) * (8 + words) * costs.TREE_ANNEALING_WORD
    coldness = np.linspace(_WARM, _COLD, 2 + int(effort / seconds_per_pass))
    children = np.array(path, np.int64)
    best, found, least = children, children.copy(), np.inf
    chunk = 2 + int(_SECONDS_PER_CALL / seconds_per_pass)
    for start in range(0, len(coldness), chunk):
        stop.check()
        cost = anneal(children, legs, prices, coldness[start : start + chunk], seed << 32 | start, found)
        if cost < least:
            best, least = found.copy(), cost
    return TreeJob(job.network, _in_order(best), job.sliced, job.output)
