"""Contraction of a network along a tree, slice by slice."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pzxsum.algebra.numbers.rounding import dot_rounding, log2
from pzxsum.algebra.scalar import Scalar, from_float
from pzxsum.evaluation import costs
from pzxsum.evaluation.job import CONTRACT, Job, Stop, two_to
from pzxsum.evaluation.trees.network import FACTOR_ROUNDING, Array, Indices, Network

# Pairs of tensors to contract. Each result takes the next unused number.
Path: TypeAlias = list[tuple[int, int]]

_BYTES_PER_ENTRY = 16
_UNTHREADED_PRODUCT, _LARGE_PRODUCT = 1 << 14, 1 << 26
_BLOCK_DEPTH, _BLOCK_WIDTH = 256, 16
_SMALL_SIZE = 1 << 12
_STEPS_BETWEEN_RESCALING = 16


class Slice(NamedTuple):
    """array·2^exponent, which is within 2^log2_error of the true tensor in the Frobenius norm."""

    array: Array
    exponent: int
    log2_error: float


def legs_along(network: Network, path: Path, sliced: Sequence[int], output: Indices) -> list[int]:
    """The indices of each tensor and then of each result, as bit masks."""
    below = [sum(1 << index for index in indices if index not in sliced) for indices in network.indices]
    for left, right in path:
        below.append(below[left] | below[right])
    outside = [sum(1 << index for index in output)] * len(below)
    for result, (left, right) in reversed(list(enumerate(path, len(network.indices)))):
        outside[left], outside[right] = outside[result] | below[right], outside[result] | below[left]
    return [inner & outer for inner, outer in zip(below, outside, strict=True)]


class TreeJob(Job):
    """Each task is a slice."""

    method, is_exact = CONTRACT, False

    def __init__(
        self, network: Network, path: Path, sliced: Sequence[int] = (), output: Indices = ()
    ) -> None:
        self.network, self.path, self.sliced, self.output = network, path, sliced, output
        legs = legs_along(network, path, sliced, output)
        sizes = [two_to(mask.bit_count()) for mask in legs]
        held = peak = sum(sizes[: len(network.indices)])
        for result, (left, right) in enumerate(path, len(network.indices)):
            # Both operands are copied as they are transposed.
            peak = max(peak, held + sizes[left] + sizes[right] + 2 * sizes[result])
            held += sizes[result] - sizes[left] - sizes[right]
        self.width = max(mask.bit_count() for mask in legs)
        self.detail = f"tree of width {self.width}"
        self.task_count = 1 << len(sliced)
        operations = sum(two_to((legs[left] | legs[right]).bit_count()) for left, right in path)
        each = (
            len(legs) / 2 * costs.TREE_STEP
            + operations * costs.TREE_OPERATION
            + sum(sizes) * costs.TREE_ENTRY
        )
        self.work, self.seconds = two_to(len(sliced)) * operations, two_to(len(sliced)) * each
        self.memory = _BYTES_PER_ENTRY * peak
        self.holds_gil = max(sizes) < _SMALL_SIZE

    def run(self, task: int, stop: Stop) -> Scalar:
        array, exponent, error = self.contract(task, stop)
        return from_float(complex(array), exponent, error)

    @cached_property
    def log2_error(self) -> float:
        """Of one slice. However the paths cancel, each is off by no more than its own rounding."""
        network, legs = self.network, legs_along(self.network, self.path, self.sliced, self.output)
        summed = (
            ((legs[left] | legs[right]) & ~legs[result]).bit_count()
            for result, (left, right) in enumerate(self.path, len(network.indices))
        )
        relative = sum(network.factors) * FACTOR_ROUNDING + sum(dot_rounding(two_to(n)) for n in summed)
        relative += sum(dot_rounding(array.size) for array in network.arrays)
        paths = network.index_count - len(self.sliced) - len(self.output) / 2
        largest = sum(log2(float(np.abs(array).max())) for array in network.arrays)
        return paths + largest + log2(math.expm1(min(relative, 1)))

    def sliced_tensors(self, arrays: Sequence[Array], task: int) -> tuple[list[Any], dict[int, int]]:
        """The indices and the array of each tensor in one slice, and how often each index is used."""
        values = {index: task >> bit & 1 for bit, index in enumerate(self.sliced)}
        tensors: list[Any] = []
        uses = dict.fromkeys(self.output, 1)
        for indices, array in zip(self.network.indices, arrays, strict=True):
            kept = [index for index in indices if index not in values]
            tensors.append((kept, array[(*(values.get(index, slice(None)) for index in indices), ...)]))
            for index in kept:
                uses[index] = uses.get(index, 0) + 1
        return tensors, uses

    def contract(self, task: int, stop: Stop) -> Slice:
        """cotengra's own loop could not be stopped midway."""
        tensors, uses = self.sliced_tensors(self.network.arrays, task)
        exponent = 0
        for count, (first, second) in enumerate(self.path):
            stop.check()
            kept, array = contract_pair(tensors[first], tensors[second], uses)
            tensors[first] = tensors[second] = None
            if array.size <= _SMALL_SIZE or count % _STEPS_BETWEEN_RESCALING == 0:
                scale = math.frexp(np.abs(array).max())[1]
                array, exponent = array * 2.0**-scale, exponent + scale
            tensors.append((kept, array))
        indices, array = tensors[-1]
        return Slice(in_order(indices, array, self.output), exponent, self.log2_error)


def in_order(indices: list[int], array: Any, output: Indices) -> Any:
    """The tensor with these indices, summed over any other."""
    return np.einsum(array, list(range(len(indices))), [indices.index(index) for index in output])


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
