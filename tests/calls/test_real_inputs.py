"""Files as people write them, all the way to their values."""

import cmath
import math
from pathlib import Path

import numpy as np
import pytest
import pyzx as zx
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from qiskit_oracle import qiskit_distribution

import pzxsum

QASMBENCH = sorted((Path(__file__).parents[3] / "shared" / "files" / "qasmbench").glob("*.qasm"))


def program(qubits, body):
    return pzxsum.loads(f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{qubits}];\ncreg c[1];\n{body}')


def test_controlled_phases_add_up():
    assert pzxsum.amplitude(program(2, "x q[0]; x q[1]; cp(pi/4) q[0],q[1]; p(pi/4) q[1];"), "11") == 1j


def test_a_negative_half_turn_flips():
    assert pzxsum.simulate(program(1, "h q[0]; rz(-pi) q[0]; h q[0];")).outcome == "1"


def test_radians_beside_pi_stay_radians():
    value = pzxsum.amplitude(program(1, "x q[0]; u1(pi/2+0.5) q[0];"), "1")
    assert not value.is_exact
    assert complex(value) == pytest.approx(cmath.exp(1j * (math.pi / 2 + 0.5)), rel=1e-14)


def test_a_defined_gate_has_qiskits_phase():
    circuit = program(1, "gate turn(a) w { h w; rz(2*a) w; h w; } turn(pi/2) q[0];")
    assert_allclose(pzxsum.to_matrix(pzxsum.from_circuit(circuit)), [[0, -1j], [-1j, 0]], atol=1e-14)


def test_measuring_between_two_hadamards_gives_a_fair_coin():
    assert (
        pzxsum.probability(program(1, "h q[0]; measure q[0] -> c[0]; h q[0]; measure q[0] -> c[0];"), "1")
        == 0.5
    )


def test_an_unused_classical_register_is_no_wire():
    assert_allclose(pzxsum.to_matrix(pzxsum.from_circuit(program(4, ""))), np.eye(16))


def test_a_float_phase_in_pyzx():
    circuit = zx.Circuit(1)
    circuit.add_gate(zx.gates.ZPhase(0, 0.37))
    assert_allclose(pzxsum.to_matrix(pzxsum.from_circuit(circuit)), np.diag([1, np.exp(0.37j * np.pi)]))


@pytest.mark.parametrize("body", ["h q[2];", "cx q[0],q[0];"])
def test_a_bad_operand_is_an_error_with_its_line(body):
    with pytest.raises(pzxsum.ParseError, match="line 5"):
        program(2, body)


@pytest.mark.parametrize("path", [p for p in QASMBENCH if "uccsd" not in p.name], ids=lambda path: path.stem)
def test_qasmbench_agrees_with_qiskit(path):
    theirs = QuantumCircuit.from_qasm_file(str(path))
    expected = qiskit_distribution(theirs) if "measure" in theirs.count_ops() else {}
    for outcome in sorted(expected, key=expected.get)[-2:]:
        assert float(pzxsum.probability(path, outcome)) == pytest.approx(expected[outcome], abs=1e-9)
    try:
        state = pzxsum.state(path)
    except pzxsum.UnsupportedError:
        assert all(expected[outcome] > 1e-12 for outcome in pzxsum.sample(path, 200, seed=0))
        return
    theirs.data = [instruction for instruction in theirs.data if instruction.name != "measure"]
    assert_allclose(pzxsum.to_matrix(state)[:, 0], Statevector(theirs).reverse_qargs().data, atol=1e-9)
