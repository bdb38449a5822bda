"""Qiskit's gates whose circuits it calculates in floating point. Importing this module imports Qiskit.

That calculation drops what is small, and its result can then look exact. So a circuit is checked against the
numbers that it came from, or else not used.
"""

import cmath
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from pyzx.circuit.gates import Gate
from qiskit.circuit import library
from qiskit.circuit.library.generalized_gates.mcg_up_to_diagonal import MCGupDiag
from qiskit.quantum_info import Operator, SparsePauliOp

from pzxsum.algebra.angles import is_exact_phase, phase_from_radians
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.clock import timed
from pzxsum.formats.gates.standard import Controls
from pzxsum.formats.gates.synthesis import (
    diagonal_gates,
    matrix_gates,
    multiplexed_rotation,
    rounding_mark,
)
from pzxsum.formats.limits import Allowance

_GIVEN_BY_MATRIX = (library.UnitaryGate, library.HamiltonianGate, library.RVGate)
_GIVEN_IN_PART = (library.StatePreparation, library.Isometry, library.UCGate, MCGupDiag)
NUMERICAL_GATES = (
    *_GIVEN_BY_MATRIX,
    *_GIVEN_IN_PART,
    library.DiagonalGate,
    library.UCPauliRotGate,
    library.PauliEvolutionGate,
)

_MOST_CHECKED_QUBITS = 6
_FOUR_ULPS = 2.0**-50
_ROUNDING_ERROR = 1e-13
_TROTTER_TOLERANCE = 1e-10


def read_angle(angle: Any) -> Fraction:
    try:
        radians = float(angle)
    except (TypeError, RuntimeError):
        raise InputError(f"The angle {angle} is not a real number. Bind its parameters.") from None
    return phase_from_radians(radians)


def numerical_gates(
    gate: Any,
    qubits: Sequence[int],
    controls: Controls,
    expand: Callable[[Any], list[Gate]],
    allowance: Allowance,
) -> list[Gate]:
    """One of `NUMERICAL_GATES`. `expand` gives the gates of a circuit in the same place."""
    if isinstance(gate, library.DiagonalGate | library.UCPauliRotGate):
        allowance.spend(2 << len(qubits))
        if isinstance(gate, library.DiagonalGate):
            return diagonal_gates(
                [read_angle(cmath.phase(entry)) for entry in timed(gate.params)], qubits[::-1], controls
            )
        phases = [*map(read_angle, timed(gate.params))]
        return multiplexed_rotation(f"r{gate.rot_axes.lower()}", phases, qubits[:0:-1], qubits[0], controls)
    if isinstance(gate, library.PauliEvolutionGate):
        is_exact = _is_exact_evolution(gate)
    elif isinstance(gate, library.StatePreparation) and (gate._from_label or gate._from_int):
        is_exact = True
    else:
        if isinstance(gate, library.HamiltonianGate):
            read_angle(gate.params[1])
        given = _given_columns(gate)
        error = _error(gate, given)
        if error > _ROUNDING_ERROR and isinstance(gate, _GIVEN_BY_MATRIX):
            allowance.spend(4 ** len(qubits))
            return matrix_gates(given, qubits[::-1], controls)
        # A part too small to show in the error is a rotation that the circuit lacks.
        is_exact = error <= _FOUR_ULPS and not any(
            0 < abs(part) <= _ROUNDING_ERROR for part in given.view(float).flat
        )
    return expand(gate.definition) + ([] if is_exact else rounding_mark(qubits))


def _given_columns(gate: Any) -> Any:
    """The first columns of the matrix, as far as the gate's own numbers tell them."""
    if isinstance(gate, _GIVEN_BY_MATRIX):
        columns = gate.to_matrix()
    elif isinstance(gate, library.StatePreparation):
        columns = np.reshape(gate.params, (-1, 1))
    elif isinstance(gate, library.Isometry):
        columns = gate.iso_data
    elif isinstance(gate, library.UCGate) and gate.num_qubits <= _MOST_CHECKED_QUBITS:
        blocks = np.array(gate.params)
        columns = np.einsum("ab,aij->aibj", np.eye(len(blocks)), blocks).reshape(2 * len(blocks), -1)
    else:
        columns = np.empty((0, 0))
    return np.ascontiguousarray(columns, dtype=complex)


def _error(gate: Any, columns: Any) -> float:
    """How far Qiskit's circuit is from these columns, or infinity where that is not checked."""
    if gate.num_qubits > _MOST_CHECKED_QUBITS or len(columns) != 1 << gate.num_qubits:
        return np.inf
    return float(np.abs(Operator(gate.definition).data[:, : columns.shape[1]] - columns).max())


def _is_exact_evolution(gate: Any) -> bool:
    """Refuses a product formula that differs from the exponential, since either could be what is meant."""
    terms = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    paulis = SparsePauliOp.sum(
        [
            term if isinstance(term, SparsePauliOp) else SparsePauliOp.from_sparse_observable(term)
            for term in terms
        ]
    )
    angles = [read_angle(gate.time * weight.real) for weight in paulis.coeffs]
    if (
        type(gate.synthesis).__name__ in ("LieTrotter", "SuzukiTrotter")
        and len(paulis.group_commuting()) == 1
    ):
        return all(map(is_exact_phase, angles))
    if gate.num_qubits <= _MOST_CHECKED_QUBITS:
        energies, states = np.linalg.eigh(paulis.to_matrix())
        exponential = states * np.exp(-1j * float(gate.time) * energies) @ states.conj().T
        if _error(gate, exponential) < _TROTTER_TOLERANCE:
            return False
    raise UnsupportedError(
        f"Qiskit's circuit for {gate.name!r} only approximates that gate. "
        "If the approximation is what you mean, call decompose() first."
    )
