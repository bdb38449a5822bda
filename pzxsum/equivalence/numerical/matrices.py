"""Deciding by dense matrices, which give the operator-norm distance itself, for maps on a few wires."""

import cmath
import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.numbers.rounding import (
    PRODUCT_ROUNDING,
    UNIT_ROUNDING,
    dot_rounding,
    power_of_two,
)
from pzxsum.algebra.scalar import Scalar, inexact, log2_error, to_float
from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations, relabelled
from pzxsum.equivalence.problem.criterion import (
    ONE,
    SCALAR_ADVICE,
    Criterion,
    Outcome,
    Unwitnessed,
    factor_text,
)
from pzxsum.equivalence.verdict import Verdict
from pzxsum.evaluation.runner import run_stoppable
from pzxsum.simulation import state_vector

Matrix: TypeAlias = NDArray[np.complex128]

_METHOD = "dense matrices"
_GATE_SECONDS = 3e-10
_INPUT_SECONDS = 6e-8
_NORM_SECONDS = 2e-9
_BYTES_PER_ENTRY = 16 * 8
_SEARCH_STEPS, _ZOOMS, _GRID = 24, 5, 2048


def gate_rounding(operations: Operations, columns: int) -> float:
    """What `matrix_of` loses in operator norm, which the Frobenius norm bounds."""
    return state_vector.gate_rounding(operations) * math.sqrt(columns)


def matrix_of(operations: Operations, wires: int, inputs: Collection[int], budget: Budget) -> Matrix:
    """Of unitary operations, where the wires that are not inputs start in 0."""
    ones = np.zeros(1, np.intp)
    for wire in sorted(inputs, reverse=True):
        ones = np.concatenate([ones, ones + (1 << wires - 1 - wire)])
    matrix = np.zeros((1 << wires, len(ones)), complex)
    matrix[ones, np.arange(len(ones))] = 1
    on_rows = relabelled(operations, range(len(inputs) + wires - 1, -1, -1))
    apply = partial(state_vector.apply_operations, on_rows, matrix.reshape(-1))
    run_stoppable(apply, matrix.size * len(operations) * _GATE_SECONDS, budget)
    return matrix


def require_dense(outputs: int, inputs: int, gates: int, budget: Budget) -> None:
    entries, side = (2.0 ** min(wires, 500) for wires in (outputs + inputs, min(outputs, inputs)))
    seconds = entries * (_GATE_SECONDS * gates + _INPUT_SECONDS * inputs + _NORM_SECONDS * side)
    budget.require_time(seconds, "Comparing the matrices")
    budget.require_memory(entries * _BYTES_PER_ENTRY, "Comparing the matrices")


def frobenius(matrix: Matrix) -> float:
    return float(np.linalg.norm(matrix))


def _separations(a: Matrix, b: Matrix) -> NDArray[np.float64]:
    """For each column, a lower bound on the distance from the shorter vector to the line of the longer one."""
    squares = [(abs(side) ** 2).sum(0) for side in (a, b)]
    longer, shorter = np.where(squares[0] >= squares[1], a, b), np.where(squares[0] >= squares[1], b, a)
    along = (longer.conj() * shorter).sum(0) / np.maximum(np.maximum(*squares), 1e-300)
    distances: NDArray[np.float64] = np.linalg.norm(shorter - along * longer, axis=0)
    lost: NDArray[np.float64] = 4 * dot_rounding(len(a)) * np.sqrt(np.minimum(*squares))
    return distances - lost - 1e-150


def _best_inputs(a: Matrix, b: Matrix) -> Iterator[tuple[float, str]]:
    """The best basis state, and the best input with a + on each wire."""
    inputs = a.shape[1].bit_length() - 1
    for plus in (None, *range(inputs)):
        sides = [a, b]
        if plus is not None:
            sides = [
                m.reshape(len(m), 1 << plus, 2, -1).sum(2).reshape(len(m), -1) / math.sqrt(2) for m in sides
            ]
        separations = _separations(*sides)
        bits = format(int(separations.argmax()) + len(separations), "b")[1:]
        yield float(separations.max()), bits if plus is None else f"{bits[:plus]}+{bits[plus:]}"


class _PhaseSearch:
    """Bounds on the operator norm of b - e^{it}·a, for the best t.

    Any unit vectors x and y give the lower bound |y†(b - e^{it}·a)x| at every t. The leading singular vectors
    at one t rule out the t around it, and the next try is where the bounds so far are least.
    """

    def __init__(self, a: Matrix, b: Matrix, budget: Budget) -> None:
        self._a, self._gap, self._budget = a, b - a, budget
        self._rounding = 4 * dot_rounding(sum(a.shape))
        self._norms = frobenius(self._gap), frobenius(a)
        self._probes: list[tuple[complex, complex]] = []
        self._interval = -math.pi, math.pi
        self.best, self.upper = 0.0, math.inf

    def probe(self, radians: float) -> float:
        """The norm at this t. It is off by no more than `slack` says."""
        self._budget.check("comparing the matrices")
        left, values, right = np.linalg.svd(self._gap - np.expm1(1j * radians) * self._a, full_matrices=False)
        y, x = left[:, 0].conj(), right[0].conj()
        length = frobenius(x) * frobenius(y)
        self._probes.append((y @ self._gap @ x / length, y @ self._a @ x / length))
        upper = float(values[0]) * (1 + dot_rounding(self._a.size)) + self.slack(radians)
        if upper < self.upper:
            self.best, self.upper = radians, upper
        return upper

    def slack(self, radians: float) -> float:
        return self._rounding * (self._norms[0] + abs(radians) * self._norms[1])

    def lower_at(self, radians: NDArray[np.float64]) -> NDArray[np.float64]:
        gaps, slopes = np.array(self._probes).T[:, :, None]
        bounds: NDArray[np.float64] = abs(gaps - np.expm1(1j * radians) * slopes).max(0)
        return bounds - self.slack(float(abs(radians).max()))

    def next_below(self, limit: float) -> float | None:
        """The t to try next, or None if the norm is above the limit at every t."""
        steepest = max(abs(slope) for _, slope in self._probes)
        for _ in range(_ZOOMS):
            grid, step = np.linspace(*self._interval, _GRID + 1, retstep=True)
            bounds = self.lower_at(grid)
            possible = grid[bounds - steepest * step <= limit]
            if not len(possible):
                return None
            self._interval = float(possible[0] - step), float(possible[-1] + step)
        return float(grid[bounds.argmin()])


def _by_operator_norm(
    a: Matrix, b: Matrix, error: float, criterion: Criterion, budget: Budget, ignored: Scalar = ONE
) -> Verdict | bool:
    """A verdict if b is a but for a phase, and else whether the two are proved different.

    `ignored` is a factor on b that the criterion does not count, and that the verdict only reports.
    """
    turn = cmath.exp(1j * cmath.phase(np.vdot(a, b)))
    search, limit = _PhaseSearch(turn * a, b, budget), criterion.refuting_distance(error)
    radians: float | None = 0.0
    for _ in range(_SEARCH_STEPS):
        if radians is None or criterion.allows(search.probe(radians) + error):
            break
        radians = search.next_below(limit)
    if radians is None:
        return True
    phase = turn * cmath.exp(1j * search.best)
    verdict = criterion.proportional(ignored * phase, search.upper + error, _METHOD)
    if verdict is not None or criterion.up_to_global_phase:
        return False if verdict is None else verdict
    as_it_is, is_phase = -cmath.phase(turn), criterion.allows(search.upper + error)
    verdict = criterion.proportional(Scalar(1), search.probe(as_it_is) + error, _METHOD)
    is_different = bool(search.lower_at(np.array([as_it_is]))[0] > limit)
    if is_different and is_phase:
        reason = f"Only the global phase differs. Proved by {_METHOD}."
        return Verdict(equivalent=False, global_phase=cmath.phase(phase) / math.pi, reason=reason)
    return is_different if verdict is None else verdict


def compare_matrices(
    a: Matrix, b: Matrix, factor: Scalar, error: float, criterion: Criterion, budget: Budget
) -> Outcome:
    """Compare a with factor·b, which together are within `error` of the true matrices in operator norm.

    The columns of each have a mean squared length of 1.
    """
    size = math.sqrt(a.shape[1])
    error += 4 * (PRODUCT_ROUNDING + UNIT_ROUNDING) * size  # For scaling them, and subtracting.
    turn = cmath.exp(1j * cmath.phase(np.vdot(a, b)))
    gap = frobenius(b - turn * a) * (1 + dot_rounding(a.size))
    if (verdict := criterion.proportional(factor * turn, gap + error, _METHOD)) is not None:
        return verdict
    separation, state = max(_best_inputs(a, b), key=lambda found: found[0])
    if separation > criterion.refuting_distance(2 * error):
        return criterion.refuted(_METHOD, state, is_exact=False)
    ignored, factor = (factor, inexact(ONE)) if criterion.up_to_scalar else (ONE, inexact(factor))
    # A factor that is further from 1 is only further from equivalence.
    mantissa, modulus = to_float(factor)[0], 2 ** max(-1.0, min(1.0, factor.log2_abs))
    b = b * (mantissa / abs(mantissa) * modulus)
    error = max(1, modulus) * (error + 2 * size * power_of_two(log2_error(factor) - factor.log2_abs))
    if error >= criterion.tolerance and gap <= error and abs(modulus - 1) <= error:
        return None  # Rounding is all that could be seen. Exact methods see finer differences and phases.
    found = _by_operator_norm(a, b, error, criterion, budget, ignored)
    if found is not True:
        return None if found is False else found
    verdict, limit = criterion.refuted(_METHOD, None, is_exact=False), criterion.refuting_distance(error)
    # The gap is a Frobenius norm, which is at most `size` times the operator norm.
    if gap <= size * limit and abs(modulus - 1) > limit:
        hint = f"Nearly b = {factor_text(factor * turn, ONE, is_exact=False)}. {SCALAR_ADVICE}"
        verdict = replace(verdict, reason=f"{verdict.reason} {hint}")
    return replace(verdict, counterexample=state) if separation > 2 * error else Unwitnessed(verdict)
