"""Deciding by dense matrices, which give the operator-norm distance itself, for maps on a few wires."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import PI, unit
from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.conversion.program import CX, PHASE, PRODUCT, H, Operation, X, wires_of
from pzxsum.equivalence.criterion import Criterion, Outcome
from pzxsum.equivalence.gram import EVALUATION_ROUNDING
from pzxsum.equivalence.verdict import Verdict

Matrix: TypeAlias = NDArray[np.complex128]

GATE_ROUNDING = 4e-16  # What one gate in floating point can add to a distance.
_ROUNDING = 1e-13
_HADAMARD = np.array([[1, 1], [1, -1]], complex) / math.sqrt(2)
_METHOD = "dense matrices"
_ENTRY_SECONDS = 6e-9
_NORM_SECONDS = 2e-9
_BYTES_PER_ENTRY = 16 * 8
_SEARCH_STEPS = 40


def applied(operation: Operation, matrix: Matrix, axes: Mapping[int, int] | Sequence[int]) -> Matrix:
    """operation·matrix, where wire w is bit `axes[w]` of the row, from the top. It may change `matrix`."""
    code, a, b = operation
    if code == H:
        mixed: Matrix = _HADAMARD @ matrix.reshape(1 << axes[a], 2, -1)
        return mixed.reshape(matrix.shape)
    places = [axes[wire] for wire in wires_of(operation)]
    view = matrix.reshape(*[2] * (max(places) + 1), -1)
    ones = places[:-1] if code in (X, CX) else places
    where = tuple(slice(1, 2) if place in ones else slice(None) for place in range(view.ndim))
    if code in (X, CX):
        view[where] = np.flip(view[where], places[-1])
    else:
        view[where] *= unit(b if code in (PHASE, PRODUCT) else PI)
    return view.reshape(matrix.shape)


def require_dense(outputs: int, inputs: int, gates: int, budget: Budget) -> None:
    entries, side = (2.0 ** min(wires, 500) for wires in (outputs + inputs, min(outputs, inputs)))
    seconds = entries * (_ENTRY_SECONDS * (gates + 10 * inputs) + _NORM_SECONDS * side)
    budget.require_time(seconds, "Comparing the matrices")
    budget.require_memory(entries * _BYTES_PER_ENTRY, "Comparing the matrices")


def _separations(a: Matrix, b: Matrix) -> NDArray[np.float64]:
    """For each column, the distance from the shorter vector to the line of the longer one."""
    squares = [(abs(side) ** 2).sum(0) for side in (a, b)]
    longer, shorter = np.where(squares[0] >= squares[1], a, b), np.where(squares[0] >= squares[1], b, a)
    along = (longer.conj() * shorter).sum(0) / np.maximum(np.maximum(*squares), 1e-300)
    distances: NDArray[np.float64] = np.linalg.norm(shorter - along * longer, axis=0)
    return distances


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


def _distance(a: Matrix, b: Matrix, radians: float, budget: Budget) -> float:
    budget.check("comparing the matrices")
    return float(np.linalg.norm(b - cmath.exp(1j * radians) * a, 2))


def _closest_phase(a: Matrix, b: Matrix, start: float, reach: float, budget: Budget) -> float:
    low, high = start - reach, start + reach
    for _ in range(_SEARCH_STEPS):
        left, right = low + (high - low) * 0.45, low + (high - low) * 0.55
        if _distance(a, b, left, budget) < _distance(a, b, right, budget):
            high = right
        else:
            low = left
    return (low + high) / 2


def compare_matrices(
    a: Matrix, b: Matrix, factor: Scalar, error: float, criterion: Criterion, budget: Budget
) -> Outcome:
    """Compare a with factor·b. The columns of each have a mean squared length of 1."""
    # Exact methods see the finer differences of an exact pair, so there the margin can be generous.
    tolerance, error = criterion.tolerance, error + (EVALUATION_ROUNDING if criterion.is_exact else _ROUNDING)
    if abs(factor.log2_abs) <= 2 * tolerance:
        b, factor = b * abs(factor), factor / abs(factor)
    radians = cmath.phase(np.vdot(a, b))
    frobenius = float(np.linalg.norm(b - cmath.exp(1j * radians) * a))
    verdict = criterion.proportional(factor * cmath.exp(1j * radians), frobenius + error, _METHOD)
    if verdict is not None:
        return verdict
    separation, state = max(_best_inputs(a, b), key=lambda found: found[0])
    if separation > tolerance + error:
        return criterion.refuted(_METHOD, state, is_exact=False)
    distance = _distance(a, b, radians, budget)
    # The best phase can at most halve the distance.
    if distance / 2 <= tolerance + error:
        radians = _closest_phase(a, b, radians, 2 * distance, budget)
        distance = _distance(a, b, radians, budget)
    if distance > tolerance + error:
        return criterion.different(_METHOD, state if separation > 2 * error else None, is_exact=False)
    verdict = criterion.proportional(factor * cmath.exp(1j * radians), distance + error, _METHOD)
    if verdict is not None or criterion.is_exact or criterion.up_to_global_phase:
        return verdict
    distance = _distance(a, complex(factor) * b, 0, budget)
    if distance > tolerance + error:
        phase = cmath.phase(complex(factor) * cmath.exp(1j * radians)) / math.pi
        reason = f"Only the global phase differs. Proved by {_METHOD}."
        return Verdict(equivalent=False, global_phase=phase, reason=reason)
    return criterion.proportional(Scalar(1), distance + error, _METHOD)
