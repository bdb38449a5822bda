"""`pow` with an exponent that is not whole."""

import math
from fractions import Fraction

import numpy as np
import pytest
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from pyzx.circuit.gates import HAD, S, T
from qiskit_oracle import qiskit_matrix

import pzxsum
from pzxsum.errors import ParseError
from pzxsum.formats import loads
from pzxsum.formats.qasm.dialects.choice import Dialect

GATES = {name: gate for name, gate in Dialect(3, True).gates.items() if gate.qubits}


def principal_power(matrix, exponent):
    values, vectors = np.linalg.eig(matrix)
    angles = np.where(np.abs(values + 1) < 1e-9, math.pi, np.angle(values))
    return vectors @ np.diag(np.exp(1j * exponent * angles)) @ np.linalg.inv(vectors)


def circuit(call, qubits, definitions=""):
    return loads(f"{definitions} qubit[{qubits}] q; {call} {','.join(f'q[{i}]' for i in range(qubits))};")


@pytest.mark.parametrize("name", GATES)
def test_every_gate(name):
    gate = GATES[name]
    call = f"{name}({','.join(['8.1', '-3*pi/2', '0.7', 'pi'][: gate.parameters])})"
    plain = unitary(circuit(call, gate.qubits))
    found = unitary(circuit(f"pow(0.3) @ {call}", gate.qubits))
    assert_allclose(found, principal_power(plain, 0.3), atol=1e-9)
    if gate.qubits < 3:
        expected = np.eye(2 * len(plain), dtype=complex)
        expected[: len(plain), : len(plain)] = principal_power(principal_power(plain, 2.5).conj().T, 0.4)
        found = unitary(circuit(f"pow(0.4) @ negctrl @ inv @ pow(2.5) @ {call}", gate.qubits + 1))
        assert_allclose(found, expected, atol=1e-9)


def test_a_defined_gate():
    definitions = (
        "gate f v { pow(0.5) @ h v; gphase(2); } gate g v, w { f v; cx v, w; ry(1) w; ctrl @ f w, v; }"
    )
    expected = principal_power(unitary(circuit("g", 2, definitions)), -0.7)
    assert_allclose(unitary(circuit("pow(-0.7) @ g", 2, definitions)), expected, atol=1e-9)


def test_simple_roots_are_short():
    assert circuit("pow(1/2) @ x", 1).gates == [HAD(0), S(0), HAD(0)]
    assert circuit("pow(0.5) @ s", 1).gates == [T(0)]
    assert circuit("pow(0.3333333333333333) @ z", 1).gates[0].phase == Fraction(1, 3)


@pytest.mark.parametrize("call", ["x", "y", "h", "sx", "ry(pi/3)", "cnot", "swap", "ch", "yy(pi)", "cswap"])
def test_roots_of_exact_gates_are_exact(call):
    root = circuit(f"pow(0.25) @ {call}", GATES[call.partition("(")[0]].qubits)
    assert pzxsum.from_circuit(root).scalar.is_exact


@pytest.mark.parametrize(
    "call",
    [
        "pow(0.5) @ p(3*pi/2) q[0]",
        "pow(0.5) @ inv @ rz(9) q[0]",
        "ctrl @ inv @ pow(0.3) @ rx(9) q[0], q[1]",
        "pow(0.5) @ ctrl @ p(5) q[0], q[1]",
        "pow(0.5) @ ctrl @ ry(9) q[0], q[1]",
        "pow(0.5) @ cp(5) q[0], q[1]",
        "pow(0.5) @ crz(9) q[0], q[1]",
        "pow(0.5) @ u1(5) q[0]",
        "pow(0.5) @ pow(3) @ s q[0]",
        "pow(0.5) @ pow(5) @ t q[0]",
        "pow(0.5) @ inv @ z q[0]",
        "inv @ pow(0.5) @ x q[0]",
        "pow(0.5) @ inv @ x q[0]",
        "pow(0.3) @ swap q[0], q[1]",
    ],
)
def test_a_file_with_the_standard_library_means_what_qiskit_reads(call):
    text = f'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; {call};'
    assert_allclose(unitary(loads(text)), qiskit_matrix(text), atol=1e-9)


def test_too_wide_a_gate_is_refused():
    with pytest.raises(ParseError, match="at most 10 qubits"):
        circuit("pow(0.5) @ mcx", 30)
    assert len(circuit("pow(0.5) @ ctrl(29) @ x", 30).gates) == 3
