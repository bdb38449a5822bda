"""Contraction in long integers, for when the error bound of floating point is too wide to prove anything.

The paths' moduli add up to far more than their sum, by about half a bit for each variable. Here there are so
many digits that the error is small beside the sum even so.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from pzxsum.algebra.numbers.approximation import precise_context, precise_unit
from pzxsum.algebra.numbers.rounding import ROUNDING, log2, log2_sum
from pzxsum.budget import Budget
from pzxsum.errors import BudgetError
from pzxsum.evaluation.components import split
from pzxsum.evaluation.job import Job, Stop
from pzxsum.evaluation.planning.choice import Choice
from pzxsum.evaluation.trees import costs
from pzxsum.evaluation.trees.contraction import Slice, TreeJob, in_order
from pzxsum.evaluation.trees.network import FACTOR_ROUNDING, Network, Unit, network_of
from pzxsum.evaluation.trees.numpy_steps import COPIES, contract_pair, sliced_tensors
from pzxsum.evaluation.trees.search import TreeSearch
from pzxsum.pathsum import PathSum

# The index that tells the real part from the imaginary one, before and after a step.
_PART, _NEW_PART = -1, -2
_SEARCH_SECONDS = 0.02
_LOG2_SUM_ERROR = -64  # For a sum of paths of modulus 1.


class _Fixed(NamedTuple):
    """The tensor integers·2^exponent, none of whose entries is above 2^size. The last axis is `_PART`."""

    indices: list[int]
    integers: Any
    exponent: int
    size: int


def _sizes(network: Network) -> list[int]:
    return [
        int(np.abs(array).max() > 1 + factors * FACTOR_ROUNDING)
        for array, factors in zip(network.arrays, network.factors, strict=True)
    ]


class PreciseTreeJob(TreeJob):
    """The same tree as `job`, with each entry of the result within 2^log2_target before it becomes a float.

    `network_for` must build the job's network again from another kind of number.
    """

    def __init__(self, job: TreeJob, network_for: Callable[[Unit], Network], log2_target: float) -> None:
        super().__init__(job.network, job.path, job.sliced, job.output)
        self._network_for, self._log2_target = network_for, log2_target
        size = self.network.index_count - len(self.output) + sum(_sizes(self.network))
        # Relative to its size, each tensor and each step is cut by at most two units in the last place.
        self.bits = max(64, math.ceil(size - log2_target + math.log2(8 * len(self.network.indices))))
        self.detail += f", in {self.bits} bits"
        each = costs.PRECISE_OPERATION * (1 + (self.bits / 400) ** 1.5)
        self.seconds = self.task_count * len(self.path) * costs.PRECISE_STEP + self.work * each
        self.memory *= COPIES * (4 + self.bits / 45)
        self.holds_gil = True

    @cached_property
    def log2_error(self) -> float:
        return self._log2_target - len(self.sliced) + len(self.output) / 2

    @cached_property
    def _leaves(self) -> list[tuple[Any, int]]:
        """The integers and the exponent of each tensor. Those of signs alone stay short."""
        context = precise_context()
        context.prec = self.bits + max(self.network.factors).bit_length() + 16
        leaves = []
        network = self._network_for(partial(precise_unit, context=context))
        for indices, entries in zip(network.indices, network.entries, strict=True):
            numbers = [part for entry in entries for part in (entry.real, entry.imag)]
            bits = 0 if all(part in (-1, 0, 1) for part in numbers) else self.bits
            integers = [int(context.ldexp(part, bits)) if bits else int(part) for part in numbers]
            leaves.append((np.array(integers, object).reshape((2,) * (len(indices) + 1)), -bits))
        return leaves

    def _step(self, left: _Fixed, right: _Fixed, uses: dict[int, int]) -> _Fixed:
        left, right = sorted((left, right), key=lambda tensor: -len(tensor.indices))
        real, imaginary = right.integers[..., 0], right.integers[..., 1]
        rotation = np.empty((*real.shape, 2, 2), object)
        rotation[..., 0, :], rotation[..., 1, 0], rotation[..., 1, 1] = right.integers, -imaginary, real
        uses[_PART] = uses[_NEW_PART] = 2
        kept, integers = contract_pair(
            ([*left.indices, _PART], left.integers), ([*right.indices, _PART, _NEW_PART], rotation), uses
        )
        integers = np.moveaxis(integers, kept.index(_NEW_PART), -1)
        kept.remove(_NEW_PART)
        size = left.size + right.size + len({*left.indices, *right.indices}) - len(kept)
        cut = max(0, size - self.bits - left.exponent - right.exponent)
        return _Fixed(kept, integers >> cut if cut else integers, left.exponent + right.exponent + cut, size)

    def contract(self, task: int, stop: Stop) -> Slice:
        sliced, uses = sliced_tensors(self, [integers for integers, _ in self._leaves], task)
        tensors: list[Any] = [
            _Fixed(indices, integers, exponent, size)
            for (indices, integers), (_, exponent), size in zip(
                sliced, self._leaves, _sizes(self.network), strict=True
            )
        ]
        for first, second in self.path.tolist():
            stop.check()
            tensors.append(self._step(tensors[first], tensors[second], uses))
            tensors[first] = tensors[second] = None
        indices, integers, exponent, _ = tensors[-1]
        integers = in_order([*indices, _PART], integers, (*self.output, _PART))
        length = int(abs(integers).max()).bit_length()
        parts = (integers / (1 << length)).astype(float)
        rounding = log2(ROUNDING * float(np.linalg.norm(parts))) + exponent + length
        return Slice(
            parts[..., 0] + 1j * parts[..., 1], exponent + length, log2_sum(self.log2_error, rounding)
        )


def precise_choice(rules: str, ps: PathSum, budget: Budget) -> Choice:
    """How to get a closed sum's value to the last digits of a float, or to a tiny part of one path."""
    jobs: list[Job] = []
    for part in split(ps) if ps.scalar else ():
        tree = TreeSearch(network_of(part, budget=budget), budget).improve(_SEARCH_SECONDS, math.inf)
        if tree is None:
            raise BudgetError("No contraction fits this sum.")
        jobs.append(PreciseTreeJob(tree, partial(network_of, part), _LOG2_SUM_ERROR))
    return Choice(rules, len(ps.variables), ps.scalar, jobs)
