"""Circuits for gates that are given by numbers: a unitary matrix, a diagonal, or a table of rotations."""

import cmath
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyzx.circuit.gates import CNOT, CZ, Gate

from pzxsum.algebra.angles import disguised, phase_from_radians
from pzxsum.errors import InputError
from pzxsum.formats.angles.phases import ROUNDED_ZERO, is_exact
from pzxsum.formats.clock import timed
from pzxsum.formats.gates.standard import STANDARD_GATES, Controls, shift

# Admits entries that were rounded to eight decimals, as NumPy prints them.
_UNITARITY_TOLERANCE = 1e-7
_ROUNDING_NOISE = 2.0**-52
_EXACT_ENTRIES = (0, 1, 1j, -1, -1j)
_ROWS_AT_ONCE = 32


def matrix_gates(matrix: ArrayLike, qubits: Sequence[int], controls: Controls = ()) -> list[Gate]:
    """Gates with this matrix, global phase included, where `qubits[0]` is the most significant.

    They are Givens rotations between basis states that differ in one bit, about 4 gates for each entry at most.
    They are inexact unless every entry is 0, ±1 or ±i.

    >>> matrix_gates([[1, 0], [0, 1j]], [3])
    [S(3)]
    """
    order = [index ^ index >> 1 for index in range(1 << len(qubits))]
    work = _unitary(matrix, len(qubits))[np.ix_(order, order)]
    is_plain = all(np.isin(row, _EXACT_ENTRIES).all() for row in timed(work))

    def phase(radians: float) -> Fraction:
        read = phase_from_radians(radians)
        return read if is_plain or not read else disguised(read)

    def state(row: int) -> Controls:
        return tuple((qubit, order[row] >> place & 1) for place, qubit in enumerate(reversed(qubits)))

    rotations = list(_diagonalise(work))
    corner = complex(work[0, 0])
    gates = shift(controls, phase(cmath.phase(corner)))
    for row in timed(range(1, len(order))):
        gates += shift(controls + state(row), phase(cmath.phase(work[row, row] / corner)))
    for row, theta, phi in timed(reversed(rotations)):
        ((target, value),) = set(state(row)) - set(state(row - 1))
        others = tuple(pair for pair in state(row) if pair[0] != target)
        gates += STANDARD_GATES["ry"].gates([phase(theta if value else -theta)], [target], controls + others)
        gates += shift(controls + state(row), phase(phi))
    return gates if is_plain else gates + rounding_mark(qubits)


def rounding_mark(qubits: Sequence[int]) -> list[Gate]:
    """Gates that change nothing that a float can hold, but make the circuit inexact."""
    return shift((), ROUNDED_ZERO, *qubits[:1])


def _unitary(matrix: ArrayLike, qubits: int) -> NDArray[np.complex128]:
    size = 1 << qubits
    try:
        array = np.array(matrix, dtype=np.complex128)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0, dtype=np.complex128)
    if array.shape != (size, size):
        raise InputError(f"A matrix on {qubits} qubit(s) must have {size} rows of {size} numbers.")
    is_bounded = np.abs(array).max() < 2
    if not is_bounded or _distance_from_unitary(array) > _UNITARITY_TOLERANCE:
        raise InputError(
            f"The matrix is not unitary to within {_UNITARITY_TOLERANCE:g}. Correct it, or give more digits."
        )
    return array


def _distance_from_unitary(array: NDArray[np.complex128]) -> float:
    """The largest entry of A†A - 1, a few rows at a time."""
    largest = 0.0
    for start in timed(range(0, len(array), _ROWS_AT_ONCE)):
        rows = array[:, start : start + _ROWS_AT_ONCE].conj().T @ array
        largest = max(largest, np.abs(rows - np.eye(len(rows), len(array), start)).max())
    return largest


def _diagonalise(work: NDArray[np.complex128]) -> Iterator[tuple[int, float, float]]:
    """Clears the matrix in place. Each (row, θ, φ) undoes diag(1, e^{iφ})·Ry(θ) on rows `row - 1` and `row`."""
    for column in range(len(work)):
        for row in timed(range(len(work) - 1, column, -1)):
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


def diagonal_gates(phases: Sequence[Fraction], qubits: Sequence[int], controls: Controls = ()) -> list[Gate]:
    """Gates that multiply basis state number i by e^{iπ·phases[i]}, where `qubits[0]` is the most significant.

    >>> diagonal_gates([Fraction(0), Fraction(1, 4)], [2])
    [T(2), GlobalPhase(phase=-1/8), GlobalPhase(phase=1/8)]
    """
    weights = _parity_weights(phases)
    gates = []
    for place, target in enumerate(qubits):
        step = 1 << len(qubits) - place - 1
        angles = [-2 * weight for weight in timed(weights[step :: 2 * step])]
        gates += _on_parities("rz", angles, qubits[:place], target, controls)
    gates += shift(controls, weights[0])
    return gates if all(map(is_exact, phases)) else gates + rounding_mark(qubits)


def multiplexed_rotation(
    name: str, phases: Sequence[Fraction], selectors: Sequence[int], target: int, controls: Controls = ()
) -> list[Gate]:
    """Gates for `rx`, `ry` or `rz` by `phases[i]`, where i is the number on the selectors, the first highest."""
    gates = _on_parities(name, _parity_weights(phases), selectors, target, controls)
    return gates if all(map(is_exact, phases)) else gates + rounding_mark([target])


def _parity_weights(phases: Sequence[Fraction]) -> list[Fraction]:
    """The Walsh-Hadamard transform: phases[x] is the sum of ±weights[s], negated where x & s has odd parity."""
    weights = list(phases)
    for _ in range(len(phases).bit_length() - 1):
        pairs = list(zip(weights[::2], weights[1::2], strict=True))
        weights = [a + b for a, b in timed(pairs)] + [a - b for a, b in timed(pairs)]
    noise = 0 if all(map(is_exact, timed(phases))) else _ROUNDING_NOISE
    scaled = (weight / len(phases) for weight in timed(weights))
    return [weight if abs(weight) > noise else Fraction(0) for weight in scaled]


def _on_parities(
    name: str, angles: Sequence[Fraction], selectors: Sequence[int], target: int, controls: Controls
) -> list[Gate]:
    """A rotation by each angles[s], reversed where the selectors in the set s have odd parity."""
    reverser = CZ if name == "rx" else CNOT
    gates: list[Gate] = []
    held = 0
    gray_code = (index ^ index >> 1 for index in range(len(angles)))
    for chosen in timed([*(chosen for chosen in gray_code if angles[chosen]), None]):
        changed, held = held ^ (chosen or 0), chosen or 0
        gates += [reverser(qubit, target) for bit, qubit in enumerate(selectors[::-1]) if changed >> bit & 1]
        if chosen is not None:
            gates += STANDARD_GATES[name].gates([angles[chosen]], [target], controls)
    return gates
