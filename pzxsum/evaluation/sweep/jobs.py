"""Running a sweep: rank-width contraction in floating point, or the same steps in exact integers."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import PI, TURN, Angle, half, unit
from pzxsum.algebra.numbers.rounding import ROUNDING, UNIT_ROUNDING, dot_rounding, log2
from pzxsum.algebra.scalar import Scalar, from_float, from_polar, from_roots
from pzxsum.budget import Budget, core_count
from pzxsum.evaluation import costs
from pzxsum.evaluation.job import CONTRACT, ENUMERATE, Job, Stop, two_to
from pzxsum.evaluation.sweep.mixing import THREADED_RANK, Mixer, mix_in_numpy
from pzxsum.evaluation.sweep.schedule import Graph, Schedule, Step

_NUMPY_SECONDS = 0.02
_CACHED_RANK = 20
_STEPS_BETWEEN_RESCALING = 128
# Relative to a step's norm: its weights, their products with the entries, and a fold.
_STEP_ROUNDING = math.sqrt(2) * (2 * UNIT_ROUNDING + 2 * ROUNDING + dot_rounding(2))


def _weighted_steps(
    graph: Graph, plan: Schedule, task: int, weights: list[Any]
) -> Iterator[tuple[Step, list[Any]]]:
    """Each step with its a[0], a[1], b[0], b[1]. `task` gives the values of the sliced nodes."""
    values = {node: task >> bit & 1 for bit, node in enumerate(plan.sliced)}
    negated: set[int] = set()
    for step in plan.steps:
        zero, one = weights[step.node]
        one = -one if step.node in negated else one
        if step.node in values:
            zero, one = (0, one) if values[step.node] else (zero, 0)
            negated ^= set(graph.neighbours[step.node]) if values[step.node] else set()
        if step.is_exchange:
            yield step, [zero, -one, zero, one]
        else:
            one = -one if (step.mask & step.shift).bit_count() % 2 else one
            yield step, [zero, zero, one, -one]


def _close_gap(vector: NDArray[Any], fold: int) -> NDArray[Any]:
    """After a fold, move the top bit of the index to where the fold's top bit was, and drop the rest."""
    size = 1 << (fold.bit_length() - 1)
    if 2 * size < len(vector):
        halves = vector.reshape(2, -1, 2, size, *vector.shape[1:])
        halves[0, :, 1] = halves[1, :, 0]
    return vector[: len(vector) // 2]


def _step_in_numpy(vector: NDArray[Any], step: Step, weights: list[Any]) -> NDArray[Any]:
    if len(vector) < 1 << step.rank:
        vector = np.concatenate([vector, np.zeros(vector.shape, vector.dtype)])
    mix_in_numpy(vector, weights, step.mask, step.shift)
    if not step.fold:
        return vector
    mix_in_numpy(vector, [1, 1, 1, 1], 0, step.fold)
    return _close_gap(vector, step.fold)


def _float_weights(angle: Angle, is_hub: bool) -> tuple[complex, complex]:
    if not is_hub:
        return 1, unit(angle)
    root = unit(half(angle))
    return root * root.real, -1j * root * root.imag


def _log2_growth(graph: Graph, plan: Schedule) -> float:
    """How much the steps of any one task can lengthen a vector, and with it an error."""
    total, rank, sliced = 0.0, 0, set(plan.sliced)
    for step in plan.steps:
        zero, one = _float_weights(graph.angles[step.node], graph.is_hub[step.node])
        if step.node in sliced:
            norm = max(abs(zero), abs(one))
        elif step.rank > rank:  # The two weights fill different halves.
            norm = math.hypot(abs(zero), abs(one))
        elif step.is_exchange:  # A Hadamard matrix between the weights, and perhaps a fold.
            norm = max(abs(zero), abs(one)) * (2 if step.fold else math.sqrt(2))
        else:  # zero + one·P for a signed permutation P, whose square is 1 or -1.
            one *= 1j if (step.mask & step.shift).bit_count() % 2 else 1
            norm = max(abs(zero + one), abs(zero - one))
        total, rank = total + math.log2(norm), step.rank - bool(step.fold)
    return total


def entries_touched(plan: Schedule) -> list[float]:
    return [two_to(step.rank) * (2.5 if step.fold else 1) for step in plan.steps]


def sweep_rows(
    graph: Graph, plan: Schedule, flips: NDArray[np.bool_], budget: Budget
) -> tuple[NDArray[np.complex128], NDArray[np.int64]]:
    """Mantissas and exponents for a batch of sums. `flips[node, row]` negates that node's second weight."""
    plain = map(_float_weights, graph.angles, graph.is_hub)
    weights = [(zero, np.where(flip, -one, one)) for (zero, one), flip in zip(plain, flips, strict=True)]
    vector, exponents = np.full((1, flips.shape[1]), unit(graph.constant)), np.zeros(flips.shape[1], np.int64)
    for count, (step, mixing) in enumerate(_weighted_steps(graph, plan, 0, weights), 1):
        budget.check("evaluating")
        vector = _step_in_numpy(vector, step, mixing)
        if count % _STEPS_BETWEEN_RESCALING == 0:
            scales = np.frexp(np.abs(vector).max(axis=0))[1]
            vector, exponents = vector * np.exp2(-scales), exponents + scales
    return vector[0], exponents


class SweepJob(Job):
    """Rank-width contraction along one order of the nodes."""

    method, is_exact = CONTRACT, False

    def __init__(self, graph: Graph, plan: Schedule) -> None:
        self.graph, self.plan = graph, plan
        self.detail = f"rank-width {plan.width}"
        self.task_count = 1 << len(plan.sliced)
        touched = entries_touched(plan)
        self.work = self.task_count * sum(touched)
        self.seconds = self.work * costs.SWEEP_NUMPY_ENTRY
        self.needs_kernel = self.seconds > _NUMPY_SECONDS
        self.memory = (16 if self.needs_kernel else 100) * two_to(plan.width)
        if self.needs_kernel:
            far = sum(size for size in touched if size > 1 << _CACHED_RANK) * self.task_count
            self.seconds = (self.work - far) * costs.SWEEP_CACHED_ENTRY + far * costs.SWEEP_UNCACHED_ENTRY
            self.seconds += self.task_count * two_to(plan.width) * costs.SWEEP_FRESH_ENTRY
        self.seconds += self.task_count * len(touched) * costs.SWEEP_STEP
        self.is_threaded = self.needs_kernel and plan.width >= THREADED_RANK

    def run(self, task: int, stop: Stop) -> Scalar:
        vector, exponent = self.spectrum(stop, task)
        return from_float(complex(vector[0]), exponent, self._log2_error)

    @cached_property
    def _log2_error(self) -> float:
        return _log2_growth(self.graph, self.plan) + log2((len(self.plan.steps) + 1) * _STEP_ROUNDING)

    def spectrum(self, stop: Stop, task: int = 0) -> tuple[NDArray[np.complex128], int]:
        """The Walsh transform of the vector over the flips of the unswept nodes, and its power of two."""
        # The spare entries let the vector start on a cache line.
        storage = np.zeros((1 << self.plan.width) + 4, np.complex128)
        storage = storage[-storage.ctypes.data % 64 // 16 :]
        vector, exponent, used = storage[:1], 0, 1
        vector[0] = unit(self.graph.constant)
        weights = list(map(_float_weights, self.graph.angles, self.graph.is_hub))
        with ThreadPoolExecutor(core_count()) as pool:
            mixer = Mixer(pool, stop, self.needs_kernel)
            for count, (step, mixing) in enumerate(_weighted_steps(self.graph, self.plan, task, weights), 1):
                if count % _STEPS_BETWEEN_RESCALING == 0:
                    mixer.flush(vector)
                    parts = vector.view(np.float64)
                    scale = math.frexp(max(parts.max(), -parts.min()))[1]
                    mixing, exponent = [weight * 2.0**-scale for weight in mixing], exponent + scale
                if len(vector) < 1 << step.rank:
                    mixer.flush(vector)
                    storage[len(vector) : min(used, 1 << step.rank)] = 0
                    vector, used = storage[: 1 << step.rank], max(used, 1 << step.rank)
                mixer.mix(vector, mixing, step.mask, step.shift)
                if step.fold:
                    mixer.mix(vector, [1, 1, 1, 1], 0, step.fold)
                    mixer.flush(vector)
                    vector = _close_gap(vector, step.fold)
            for bit in range(len(self.plan.basis)):
                mixer.mix(vector, [1, -1, 1, 1], 1 << bit, 1 << bit)
            mixer.flush(vector)
        return vector, exponent


class ExactSweepJob(Job):
    """Enumeration that merges the paths which the remaining terms cannot tell apart.

    An entry Σ n_k·ζ^k, with ζ^degree = -1, is one Python integer with ζ = 2^bits, modulo 2^(bits·degree) + 1.
    """

    method, detail = ENUMERATE, "merged paths"
    is_exact = holds_gil = True

    def __init__(self, graph: Graph, plan: Schedule, order: int) -> None:
        self.graph, self.plan, self.degree = graph, plan, order // 2
        # The coefficients' moduli add up to at most 2 for each variable and 4 for each doubled hub.
        self.bits = len(graph.angles) + sum(graph.is_hub) + 2
        self.task_count = 1 << len(plan.sliced)
        self.work = self.task_count * sum(entries_touched(plan))
        length = self.bits * self.degree
        self.seconds = self.work * (
            costs.SWEEP_EXACT_ENTRY + costs.SWEEP_EXACT_BIT * length * (1 + length / 1000)
        )
        self.seconds += self.task_count * len(plan.steps) * costs.SWEEP_STEP
        self.memory = two_to(plan.width) * (300 + length)

    def _root(self, angle: Angle) -> int:
        half_turns, power = divmod(int(angle * self.degree // PI), self.degree)
        return (-1 if half_turns % 2 else 1) << (self.bits * power)

    def run(self, task: int, stop: Stop) -> Scalar:
        length = self.bits * self.degree
        roots = map(self._root, self.graph.angles)
        weights = [
            (1 + r, 1 - r) if is_hub else (1, r) for r, is_hub in zip(roots, self.graph.is_hub, strict=True)
        ]
        vector = np.ones(1, object)
        for step, mixing in _weighted_steps(self.graph, self.plan, task, weights):
            stop.check()
            vector = _step_in_numpy(vector, step, mixing)
            vector = (vector & ((1 << length) - 1)) - (vector >> length)
        middle = 1 << (self.bits - 1)
        offset = sum(middle << (self.bits * k) for k in range(self.degree))
        digits = (vector[0] + offset) % ((1 << length) + 1)
        terms = [
            (k * TURN // (2 * self.degree), (digits >> (self.bits * k)) % (2 * middle) - middle)
            for k in range(self.degree)
        ]
        return from_roots(terms, Fraction(1, 1 << sum(self.graph.is_hub))) * from_polar(
            0, self.graph.constant
        )
