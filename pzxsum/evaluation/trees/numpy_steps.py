"""The steps of a contraction as NumPy products, for the jobs that watch their norms or use long integers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.evaluation.trees.network import Array

_UNTHREADED_PRODUCT, _LARGE_PRODUCT = 1 << 14, 1 << 26
_BLOCK_DEPTH, _BLOCK_WIDTH = 256, 16
COPIES = 3  # NumPy transposes both operands and the result, and so needs this many times the kernel's memory.


def sliced_tensors(job: TreeJob, arrays: Sequence[Array], task: int) -> tuple[list[Any], dict[int, int]]:
    """The indices and the array of each tensor in one slice, and how often each index is used."""
    values = {index: task >> bit & 1 for bit, index in enumerate(job.sliced)}
    tensors: list[Any] = []
    uses = dict.fromkeys(job.output, 1)
    for indices, array in zip(job.network.indices, arrays, strict=True):
        kept = [index for index in indices if index not in values]
        tensors.append((kept, array[(*(values.get(index, slice(None)) for index in indices), ...)]))
        for index in kept:
            uses[index] = uses.get(index, 0) + 1
    return tensors, uses


def contract_pair(left: Any, right: Any, uses: dict[int, int]) -> tuple[list[int], Any]:
    left, right = sorted((left, right), key=lambda tensor: -len(tensor[0]))
    kept, a, b = as_matrices(left, right, uses)
    return kept, product(a, b).reshape((2,) * len(kept))


def as_matrices(left: Any, right: Any, uses: dict[int, int]) -> tuple[list[int], Array, Array]:
    """The result's indices, and the operands of one batched product. An index is summed once no other uses it."""
    shared = [index for index in left[0] if index in right[0]]
    for index in shared:
        uses[index] -= 1
    batch, summed = (
        [index for index in shared if uses[index] > 1],
        [index for index in shared if uses[index] == 1],
    )
    matrices, free = [], []
    for indices, array in (left, right):
        own = [index for index in indices if index not in shared and uses[index] > 1]
        idle = [index for index in indices if index not in shared and uses[index] == 1]
        array = np.transpose(array, [indices.index(index) for index in (*idle, *batch, *own, *summed)])
        array = array.sum(axis=tuple(range(len(idle)))) if idle else array
        matrices.append(np.reshape(array, (1 << len(batch), 1 << len(own), -1)))
        free += own
    return batch + free, matrices[0], matrices[1]


def product(a: Array, b: Array) -> Array:
    """Σ_k a[n, i, k]·b[n, j, k].

    On a busy machine BLAS can take milliseconds to gather its threads. So all but large products are cut
    into blocks that it does on one.
    """
    (count, rows, inner), columns = a.shape, b.shape[1]
    size = rows * inner * columns
    if inner == 1:
        return a * b.transpose(0, 2, 1)
    if columns == 1:
        return np.einsum("nik,njk->nij", a, b)  # type: ignore[no-any-return]
    if not _UNTHREADED_PRODUCT < size < _LARGE_PRODUCT:
        return a @ b.transpose(0, 2, 1)
    depth, width = min(inner, _BLOCK_DEPTH), min(columns, _BLOCK_WIDTH)
    height = min(rows, _UNTHREADED_PRODUCT // (depth * width))
    left = a.reshape(count, -1, 1, height, inner // depth, depth).transpose(4, 0, 1, 2, 3, 5)
    right = b.reshape(count, 1, -1, width, inner // depth, depth).transpose(4, 0, 1, 2, 5, 3)
    total = left[0] @ right[0]
    for part in range(1, len(left)):
        total += left[part] @ right[part]
    return np.ascontiguousarray(total.transpose(0, 1, 3, 2, 4))
