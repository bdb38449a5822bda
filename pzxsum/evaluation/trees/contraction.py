"""Contraction of a network along a tree, slice by slice."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.numbers.rounding import dot_rounding, log2
from pzxsum.algebra.scalar import Scalar, from_float
from pzxsum.evaluation.job import CONTRACT, Job, Stop, two_to
from pzxsum.evaluation.trees import costs
from pzxsum.evaluation.trees.contraction_kernel import TreeWalk
from pzxsum.evaluation.trees.network import FACTOR_ROUNDING, Array, Indices, Network, Path

_BYTES_PER_ENTRY = 16
_UNCOUNTABLE_WIDTH = 1000


class Slice(NamedTuple):
    """array·2^exponent, which is within 2^log2_error of the true tensor in the Frobenius norm."""

    array: Array
    exponent: int
    log2_error: float


class Survey(NamedTuple):
    """What one slice of a tree takes."""

    kept: NDArray[np.int32]  # For each step, the number of its result's indices.
    summed: NDArray[np.int32]  # For each step, the number of indices that it sums over.
    operations_with: NDArray[np.float64]  # For each index, the multiplications of the steps that have it.
    entries_with: NDArray[np.float64]  # For each index, the entries of the results that have it.
    peak: float  # The most entries that are held at once.


class TreeJob(Job):
    """Each task is a slice: the contraction with the sliced indices fixed to the bits of the task's number."""

    method, is_exact = CONTRACT, False

    def __init__(
        self, network: Network, path: Path, sliced: Sequence[int] = (), output: Indices = ()
    ) -> None:
        self.network, self.path, self.sliced, self.output = network, path, sliced, output
        self.task_count = 1 << len(sliced)
        self._spare_arenas: list[Array] = []
        found = TreeWalk(network, path, sliced, output).survey()
        if found is None:
            self.width, self.detail = _UNCOUNTABLE_WIDTH, "tree too wide to count"
            self.work = self.written = self.seconds = self.memory = math.inf
            return
        self.survey = kept, summed, _, _, peak = Survey(*found)
        self.width = int(kept.max(initial=len(network.indices[0])))
        self.detail = f"tree of width {self.width}"
        slices = two_to(len(sliced))
        self.work = slices * float(costs.SIZES[kept + summed].sum())
        self.written = slices * float(costs.SIZES[kept].sum())
        each = len(path) * costs.STEP + float(costs.ENTRY_PRICES[kept].sum())
        self.seconds = slices * (costs.SLICE + each) + self.work * costs.OPERATION + peak * costs.FRESH_ENTRY
        self.memory = _BYTES_PER_ENTRY * peak

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_spare_arenas": []}

    def run(self, task: int, stop: Stop) -> Scalar:
        array, exponent, error = self.contract(task, stop)
        return from_float(complex(array), exponent, error)

    @cached_property
    def log2_error(self) -> float:
        """Of one slice. However the paths cancel, each is off by no more than its own rounding."""
        network = self.network
        # `dot_rounding` is affine, so the steps and the leaves may each be counted at their mean size.
        terms = np.concatenate([costs.SIZES[self.survey.summed], np.diff(network.first_entries)])
        relative = sum(network.factors) * FACTOR_ROUNDING + len(terms) * dot_rounding(float(terms.mean()))
        paths = network.index_count - len(self.sliced) - len(self.output) / 2
        largest = np.maximum.reduceat(np.abs(network.flat_entries), network.first_entries[:-1])
        return paths + sum(map(log2, largest.tolist())) + log2(math.expm1(min(relative, 1)))

    def contract(self, task: int, stop: Stop) -> Slice:
        try:  # The first touch of memory costs more than a step does, so slices hand their arenas on.
            arena = self._spare_arenas.pop()
        except IndexError:
            arena = np.empty(int(self.survey.peak), np.complex128)
        walk = TreeWalk(self.network, self.path, self.sliced, self.output)
        indices, exponent = walk.contract(self.network, task, arena, stop.flag)
        stop.check()
        array = in_order(indices, arena[: 1 << len(indices)].reshape((2,) * len(indices)), self.output)
        result = Slice(np.array(array), exponent, self.log2_error)
        if task + 1 < self.task_count:
            self._spare_arenas.append(arena)
        else:
            self._spare_arenas.clear()
        return result


def in_order(indices: list[int], array: Any, output: Indices) -> Any:
    """The tensor with these indices, summed over any other."""
    return np.einsum(array, list(range(len(indices))), [indices.index(index) for index in output])
