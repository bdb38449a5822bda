"""Each table's gates, with and without controls, against matrices written out from their definitions."""

from fractions import Fraction
from functools import reduce
from itertools import combinations

import numpy as np
import pytest
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from pyzx import Circuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from pzxsum import amplitude
from pzxsum.formats.gates.library import LIBRARY_GATES
from pzxsum.formats.gates.standard import STANDARD_GATES
from pzxsum.formats.qasm.dialects.braket import BRAKET_GATES
from pzxsum.formats.qasm.dialects.pytket import PYTKET_INCLUDES

PYTKET_GATES = PYTKET_INCLUDES["hqslib1_dev.inc"]
X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
V = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
SWAP = np.eye(4)[[0, 2, 1, 3]]


def rotation(angle, *paulis):
    product = reduce(np.kron, paulis)
    return np.cos(angle / 2) * np.eye(len(product)) - 1j * np.sin(angle / 2) * product


def axis(angle):
    return np.cos(angle) * X + np.sin(angle) * Y


def diagonal(*angles):
    return np.diag(np.exp(1j * np.array(angles)))


def controlled(matrix, *values):
    """The matrix where the qubits put before it have these values."""
    chosen = reduce(np.kron, [np.diag([1 - value, value]) for value in values], np.eye(1))
    return np.kron(chosen, matrix) + np.kron(np.eye(len(chosen)) - chosen, np.eye(len(matrix)))


def from_qiskit(kind):
    return lambda *angles: Operator(kind(*angles)).reverse_qargs().data


QISKIT = {name: gate.base_class for name, gate in library.get_standard_gate_name_mapping().items()}
MATRICES = {
    **{name: from_qiskit(QISKIT[name]) for name in LIBRARY_GATES.keys() & QISKIT.keys()},
    "csxdg": lambda: controlled(V.conj(), 1),
    **dict.fromkeys(("mcx", "mcx_gray"), lambda: controlled(X, 1, 1, 1)),
    **dict.fromkeys(("mcp", "mcphase", "mcu1"), lambda a: controlled(diagonal(0, a), 1, 1, 1)),
    "mcz": lambda: controlled(Z, 1, 1, 1),
    "mcrx": lambda a: controlled(rotation(a, X), 1, 1),
    "mcry": lambda a: controlled(rotation(a, Y), 1),
    "mcrz": lambda a: controlled(rotation(a, Z), 1, 1),
    "i": lambda: np.eye(2),
    "si": lambda: diagonal(0, -np.pi / 2),
    "ti": lambda: diagonal(0, -np.pi / 4),
    "v": lambda: V,
    "vi": V.conj,
    "cv": lambda: controlled(V, 1),
    "cnot": lambda: controlled(X, 1),
    "ccnot": lambda: controlled(X, 1, 1),
    "phaseshift": lambda a: diagonal(0, a),
    "cphaseshift": lambda a: diagonal(0, 0, 0, a),
    "cphaseshift00": lambda a: diagonal(a, 0, 0, 0),
    "cphaseshift01": lambda a: diagonal(0, a, 0, 0),
    "cphaseshift10": lambda a: diagonal(0, 0, a, 0),
    "xx": lambda a: rotation(a, X, X),
    "yy": lambda a: rotation(a, Y, Y),
    **dict.fromkeys(("zz", "RZZ"), lambda a: rotation(a, Z, Z)),
    "xy": lambda a: rotation(-a / 2, X, X) @ rotation(-a / 2, Y, Y),
    "pswap": lambda a: SWAP @ diagonal(0, a, a, 0),
    **dict.fromkeys(("prx", "U1q"), lambda a, b: rotation(a, axis(b))),
    "gpi": axis,
    "gpi2": lambda a: rotation(np.pi / 2, axis(a)),
    "ms": lambda a, b, c: rotation(c, axis(a), axis(b)),
    "Rz": lambda a: rotation(a, Z),
    "ZZ": lambda: rotation(np.pi / 2, Z, Z),
    "Rxxyyzz": lambda a, b, c: rotation(a, X, X) @ rotation(b, Y, Y) @ rotation(c, Z, Z),
    "sleep": lambda _: np.eye(2),
    **dict.fromkeys(("order2", "group2"), lambda: np.eye(4)),
}
GATES = LIBRARY_GATES | BRAKET_GATES | PYTKET_GATES
NAMES = [name for name in GATES if not name.startswith(("order", "group")) or GATES[name].qubits == 2]


@pytest.mark.parametrize("name", NAMES)
def test_a_gate_has_its_matrix_and_is_exact_for_exact_angles(name):
    gate = GATES[name]
    for eighths in ((3, -5, 21), (8, 4, 24), (0, 16, -8)):
        phases = [Fraction(count, 8) for count in eighths[: gate.parameters]]
        matrix = MATRICES[name](*(np.pi * float(phase) for phase in phases))
        for values in ((), (1,), (0, 1)):
            circuit = Circuit(len(values) + len(matrix).bit_length() - 1)
            circuit.gates = gate.gates(phases, range(len(values), circuit.qubits), tuple(enumerate(values)))
            assert_allclose(unitary(circuit), controlled(matrix, *values), rtol=0, atol=1e-13)
        assert amplitude(circuit, "+" * circuit.qubits, "+" * circuit.qubits, exact=True).is_exact


def test_no_name_has_two_meanings():
    for first, second in combinations((STANDARD_GATES, LIBRARY_GATES, BRAKET_GATES, PYTKET_GATES), 2):
        assert not first.keys() & second.keys()
