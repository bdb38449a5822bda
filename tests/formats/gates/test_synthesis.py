import numpy as np
import pytest
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from pyzx import Circuit

from pzxsum import amplitude
from pzxsum.errors import InputError
from pzxsum.formats.gates.synthesis import matrix_gates


def circuit_of(matrix, qubits, controls=()):
    circuit = Circuit(len(qubits) + len(controls))
    circuit.gates = matrix_gates(matrix, qubits, controls)
    return circuit


def is_exact(circuit):
    return amplitude(circuit, "+" * circuit.qubits, "+" * circuit.qubits).is_exact


def random_unitary(size, seed):
    rng = np.random.default_rng(seed)
    return np.linalg.qr(rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size)))[0]


@pytest.mark.parametrize("width", range(5))
def test_a_random_matrix_is_kept_with_its_global_phase(width):
    matrix = random_unitary(2**width, seed=width)
    circuit = circuit_of(matrix, range(width))
    assert_allclose(unitary(circuit), matrix, rtol=0, atol=1e-13)


def test_controls_and_the_order_of_qubits():
    matrix = random_unitary(4, seed=7)
    expected = np.eye(16, dtype=complex)
    rows = [0b0100, 0b0101, 0b0110, 0b0111]
    expected[np.ix_(rows, rows)] = matrix.reshape(2, 2, 2, 2).transpose(1, 0, 3, 2).reshape(4, 4)
    assert_allclose(unitary(circuit_of(matrix, [3, 2], ((0, 0), (1, 1)))), expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize("seed", range(6))
def test_a_permutation_with_quarter_turns_is_exact(seed):
    rng = np.random.default_rng(seed)
    matrix = np.eye(8)[rng.permutation(8)] * rng.choice([1, 1j, -1, -1j], 8)
    circuit = circuit_of(matrix, range(3))
    assert_allclose(unitary(circuit), matrix, rtol=0, atol=1e-13)
    assert is_exact(circuit)


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[1, 1], [1, -1]]) / np.sqrt(2),
        [[0.70710678, 0.70710678], [0.70710678, -0.70710678]],
        [[1, -1e-20], [1e-20, 1]],
        [[1, 0], [0, 1 - 2**-53]],
        [[1e-17, 1], [1, -1e-17]],
        [[1, 0], [0, 1 + 1e-13j]],
    ],
)
def test_any_other_matrix_is_inexact(matrix):
    circuit = circuit_of(matrix, [0])
    assert_allclose(unitary(circuit), matrix, rtol=2e-9, atol=1e-15)
    assert not is_exact(circuit)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0], [0, 0.999]], "not unitary"),
        ([[1, 0], [0, np.nan]], "not unitary"),
        ([[1, 0], [0, 1e300]], "not unitary"),
        ([[1, 0], [0]], "2 rows of 2"),
        (np.eye(4), "2 rows of 2"),
        ("x", "2 rows of 2"),
    ],
)
def test_bad_matrices_are_refused(matrix, cause):
    with pytest.raises(InputError, match=cause):
        matrix_gates(matrix, [0])
