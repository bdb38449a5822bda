"""A circuit for a unitary matrix, by Givens rotations between basis states that differ in one bit."""

import cmath
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import disguised, phase_from_radians
from pzxsum.errors import InputError
from pzxsum.formats.standard_gates import STANDARD_GATES, Controls, shift

# Admits entries that were rounded to eight decimals, as NumPy prints them.
_UNITARITY_TOLERANCE = 1e-7
_ROUNDING_NOISE = 2.0**-52
_EXACT_ENTRIES = (0, 1, 1j, -1, -1j)


def matrix_gates(matrix: ArrayLike, qubits: Sequence[int], controls: Controls = ()) -> list[Gate]:
    """Gates with this matrix, global phase included, where `qubits[0]` is the most significant.

    They are inexact unless every entry is 0, ±1 or ±i. There are at most about 4 for each entry.

    >>> matrix_gates([[1, 0], [0, 1j]], [3])
    [S(3)]
    """
    order = [index ^ index >> 1 for index in range(1 << len(qubits))]
    work = _unitary(matrix, len(qubits))[np.ix_(order, order)]
    is_exact = bool(np.isin(work, _EXACT_ENTRIES).all())

    def phase(radians: float) -> Fraction:
        read = phase_from_radians(radians)
        return read if is_exact or not read else disguised(read)

    def state(row: int) -> Controls:
        return tuple((qubit, order[row] >> place & 1) for place, qubit in enumerate(reversed(qubits)))

    rotations = list(_diagonalise(work))
    corner = complex(work[0, 0])
    overall = phase(cmath.phase(corner))
    # Disguised even if it is 0, since every other angle may be 0 too.
    gates = shift(controls, overall if is_exact else disguised(overall))
    for row in range(1, len(order)):
        gates += shift(controls + state(row), phase(cmath.phase(work[row, row] / corner)))
    for row, theta, phi in reversed(rotations):
        ((target, value),) = set(state(row)) - set(state(row - 1))
        others = tuple(pair for pair in state(row) if pair[0] != target)
        gates += STANDARD_GATES["ry"].gates([phase(theta if value else -theta)], [target], controls + others)
        gates += shift(controls + state(row), phase(phi))
    return gates


def _unitary(matrix: ArrayLike, qubits: int) -> NDArray[np.complex128]:
    size = 1 << qubits
    try:
        array = np.array(matrix, dtype=np.complex128)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0, dtype=np.complex128)
    if array.shape != (size, size):
        raise InputError(f"A matrix on {qubits} qubit(s) must have {size} rows of {size} numbers.")
    is_bounded = np.abs(array).max() < 2
    if not is_bounded or np.abs(array.conj().T @ array - np.eye(size)).max() > _UNITARITY_TOLERANCE:
        raise InputError(
            f"The matrix is not unitary to within {_UNITARITY_TOLERANCE:g}. Correct it, or give more digits."
        )
    return array


def _diagonalise(work: NDArray[np.complex128]) -> Iterator[tuple[int, float, float]]:
    """Clears the matrix in place. Each (row, θ, φ) undoes diag(1, e^{iφ})·Ry(θ) on rows `row - 1` and `row`."""
    for column in range(len(work)):
        for row in range(len(work) - 1, column, -1):
            upper, lower = complex(work[row - 1, column]), complex(work[row, column])
            if abs(lower) < _ROUNDING_NOISE:
                continue
            twist = lower / abs(lower) * (abs(upper) / upper if abs(upper) > _ROUNDING_NOISE else 1)
            length = math.hypot(abs(upper), abs(lower))
            cos, sin = abs(upper) / length, abs(lower) / length
            work[row - 1 : row + 1] = (
                np.array([[cos, sin / twist], [-sin, cos / twist]]) @ work[row - 1 : row + 1]
            )
            yield row, 2 * math.atan2(sin, cos), cmath.phase(twist)
