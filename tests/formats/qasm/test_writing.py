import inspect
import random
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import pyzx
from circuit_oracle import distribution, unitary
from numpy.testing import assert_allclose
from pyzx.circuit import gates as zx
from pyzx.symbolic import new_var
from qiskit_oracle import qiskit_circuit, qiskit_distribution, qiskit_matrix
from versions import is_at_least

from pzxsum import to_matrix
from pzxsum.algebra.angles import disguised, is_exact_phase, read_phase
from pzxsum.circuits.gates import Conditioned, GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.errors import InputError
from pzxsum.formats import loads, to_qasm

NOT_UNITARY = {"InitAncilla", "PostSelect", "Reset", "DiscardBit", "Measurement", "ConditionalGate"}
UNITARY = sorted({kind for name, kind in zx.gate_types.items() if name not in NOT_UNITARY}, key=str)


def circuit_of(*gates, qubits=3, bits=0):
    circuit = pyzx.Circuit(qubits, bit_amount=bits)
    circuit.gates = list(gates)
    return circuit


def build(kind, phases, adjoint):
    qubits, phases, arguments = iter([2, 0, 1]), iter(phases), []
    for name in inspect.signature(kind).parameters:
        if name == "targets":
            arguments += qubits
        elif name in ("target", "control", "ctrl1", "ctrl2"):
            arguments.append(next(qubits))
        elif name == "pauli":
            arguments.append("YZX")
        elif name != "as_gadget":
            is_fixed = (kind, name) == (zx.FSim, "theta")
            arguments.append(adjoint if name == "adjoint" else Fraction(1, 2) if is_fixed else next(phases))
    return kind(*arguments)


def assert_written_as(circuit, matrix):
    text = to_qasm(circuit)
    assert text.startswith("OPENQASM 2.0;")
    assert_allclose(unitary(loads(text)), matrix, atol=1e-12, err_msg=text)
    assert_allclose(qiskit_matrix(text), matrix, atol=1e-12, err_msg=text)


@pytest.mark.parametrize("kind", UNITARY, ids=lambda kind: kind.__name__)
def test_every_unitary_pyzx_gate(kind):
    if kind is zx.PhaseGadget and not is_at_least("pyzx", "0.10.8"):
        pytest.skip("this PyZX's phase gadget is not unitary")
    rng = random.Random(kind.__name__)
    for attempt in range(8):
        phases = rng.choices([0, 1, 3, Fraction(1, 2), Fraction(-1, 2), Fraction(7, 3), 0.123456789], k=4)
        if kind.__name__ == "PauliExponential":  # It takes no float.
            phases = list(map(read_phase, phases))
        matrix = circuit_of(build(kind, map(read_phase, phases), attempt % 2)).to_matrix(strategy="naive")
        assert_written_as(circuit_of(build(kind, phases, attempt % 2)), matrix)


@pytest.mark.parametrize(
    "gate",
    [
        GlobalPhase(Fraction(3, 4)),
        GlobalPhase(0.123456789),
        MultiControlledPhase([1], Fraction(10**400, 3)),
        MultiControlledX([4, 0, 2, 1], 3, [1, 0, 0, 1]),
        MultiControlledPhase([3, 1, 0], Fraction(2, 3), [0, 1, 1]),
    ],
    ids=lambda gate: gate.name,
)
def test_our_gates(gate):
    assert_written_as(circuit_of(gate, qubits=5), unitary(circuit_of(gate, qubits=5)))


def test_a_float_phase_is_the_number_that_it_is():
    assert_written_as(circuit_of(zx.ZPhase(0, 0.37), qubits=1), np.diag([1, np.exp(0.37j * np.pi)]))


def test_angles_come_back_unchanged():
    rng = random.Random(0)
    angles = ["pi/2^80", "-5*pi/1009", "1.0e-07", *(repr(rng.uniform(-7, 7)) for _ in range(200))]
    circuit = loads("qreg q[1];" + "".join(f"u1({angle}) q[0];" for angle in angles))
    text = to_qasm(circuit)
    assert loads(text).gates == circuit.gates
    assert all(f"u1({angle})" in text for angle in angles[1:])


@pytest.mark.parametrize("phase", [Fraction(1, 3), Fraction(1, 4), Fraction(-1)])
def test_an_inexact_angle_beside_an_exact_one_stays_inexact(phase):
    circuit = circuit_of(zx.ZPhase(0, disguised(phase)))
    assert not is_exact_phase(loads(to_qasm(circuit)).gates[0].phase)
    assert_written_as(circuit, unitary(circuit))


@pytest.mark.parametrize(
    "phase",
    [
        disguised(Fraction(0)),
        disguised(Fraction(2)),
        disguised(Fraction(1, 2**32)),
        Fraction(1, 4) + Fraction(1, 2**53),
        Fraction(1, 4) + Fraction(1, 2**2000),
        Fraction(2**50 + 1, 2**2000),
        Fraction(0.1),
        0.5 / np.pi,
        0.1 + 0.2 + 1e-12,
    ],
    ids=range(9),
)
@pytest.mark.parametrize("kind", [partial(zx.ZPhase, 0), partial(zx.CPhase, 0, 1), GlobalPhase])
def test_an_inexact_angle_never_comes_back_exact(phase, kind):
    for classical in ([], [Conditioned([0], [1], [zx.NOT(2)])]):
        circuit = circuit_of(kind(phase), *classical, bits=2)
        found = loads(to_qasm(circuit)).gates[0].phase
        assert not is_exact_phase(found)
        assert np.exp(1j * np.pi * float(found)) == pytest.approx(
            np.exp(1j * np.pi * float(phase)), abs=1e-15
        )


@pytest.mark.parametrize(
    "gate",
    [
        zx.CRZ(0, 1, 2 - Fraction(1, 2**60)),
        zx.U3(0, Fraction(1, 2**70), Fraction(1, 2**60), Fraction(1, 4)),
        zx.FSim(0, 1, Fraction(1, 2), Fraction(1, 2**60)),
        MultiControlledPhase([0, 1, 2], 2 - Fraction(1, 2**60)),
    ],
    ids=lambda gate: gate.name,
)
def test_exact_angles_stay_exact_when_a_gate_is_broken_up(gate):
    circuit = circuit_of(gate)
    assert all(is_exact_phase(getattr(part, "phase", Fraction(0))) for part in loads(to_qasm(circuit)).gates)
    assert_written_as(circuit, unitary(circuit))


def test_inputs_are_declared_and_keep_their_meaning():
    text = """OPENQASM 3.0; include "stdgates.inc"; input float[64] q; input float b; qubit[3] r;
        h r; rz(2*q - b/3 + pi/4) r[0]; rx(sin(b)*0.123456789) r[1]; ctrl(2) @ p(q*b) r[0], r[1], r[2];
        cry(5*q + 0.5) r[2], r[0];"""
    written, values = to_qasm(loads(text)), {"q": 2.9, "b": -7.3}
    assert "input float[64] b;\ninput float[64] q;" in written
    bound = text.replace("input float[64] q", "const float q = 2.9").replace(
        "input float b", "const float b = -7.3"
    )
    assert_allclose(to_matrix(loads(written), parameters=values), unitary(loads(bound)), atol=1e-12)


def test_qiskit_reads_the_inputs_that_we_write():
    text = 'OPENQASM 3.0; include "stdgates.inc"; input float[64] a; qubit[2] q; crx(3*a - 1) q[0], q[1];'
    matrices = [
        qiskit_matrix(qiskit_circuit(t).assign_parameters([5.0])) for t in (text, to_qasm(loads(text)))
    ]
    assert_allclose(*matrices, atol=1e-12)


def test_a_rounded_coefficient_of_an_input_stays_rounded():
    circuit = loads("input float a; qubit q; p((0.5 + 1e-30) * a) q;")
    ((coefficient, _),) = loads(to_qasm(circuit)).gates[0].phase.terms
    assert not is_exact_phase(coefficient) and float(coefficient) == 0.5


def test_a_global_phase_is_written_before_the_measurements():
    assert to_qasm(circuit_of(zx.Measurement(0, 0), GlobalPhase(1), bits=1)).endswith(
        "measure q[0] -> c[0];\n"
    )


@pytest.mark.parametrize(
    ("body", "version"),
    [
        ("if (a == 2) { ry(1) r[2]; reset r[0]; } if (b[0]) x r[1];", 2),
        ("b[0] = measure r[0]; if (b[0]) h r[2]; else x r[2];", 2),
        ("gphase(1); if (!a[1]) ry(1) r[2];", 3),
        ("if (a == 1) ctrl @ p(1) r[1], r[2]; else h r[2];", 3),
        ("if (a == 3) { h r[0]; a[0] = measure r[0]; x r[2]; }", 3),
        ("if (a == 3) if (b[0] == 0) x r[2];", 3),
    ],
)
def test_measurements_and_conditions(body, version):
    circuit = loads(
        f"qubit[3] r; bit[1] b; bit[2] a; ry(1) r[0:1]; a = measure r[0:1]; {body} b[0] = measure r[2];"
    )
    text = to_qasm(circuit)
    assert text.startswith(f"OPENQASM {version}")
    assert loads(text).classical_registers == (("b", 1), ("a", 2))
    assert distribution(loads(text)) == pytest.approx(distribution(circuit))
    assert qiskit_distribution(qiskit_circuit(text)) == pytest.approx(distribution(circuit))


def test_a_test_across_registers():
    circuit = circuit_of(Conditioned([3, 0], [0, 1], [zx.NOT(0)], [zx.HAD(1)]), bits=5)
    assert loads(to_qasm(circuit)).gates == circuit.gates


def test_circuits_from_pyzxs_reader():
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2]; creg m[2]; h q[0]; measure q[0] -> m[1];'
    text += "if(m==2) x q[1]; measure q[1] -> m[0];"
    assert loads(to_qasm(pyzx.Circuit.from_qasm(text))).gates == loads(text).gates


def test_illegal_register_names_are_replaced():
    circuit = loads("qubit[1] x; qubit[1] B; bit[1] q; bit[1] Out; h B; Out = measure B;")
    assert qiskit_distribution(qiskit_circuit(to_qasm(circuit))) == pytest.approx({"00": 0.5, "01": 0.5})


@pytest.mark.parametrize(
    ("gate", "cause"),
    [
        (zx.ZPhase(0, new_var("theta", False)), "theta"),
        (zx.CRX(0, 1, new_var("theta", False)), "theta"),
        (zx.PostSelect(0), "PostSelect"),
        (zx.InitAncilla(3), "InitAncilla"),
        (zx.Measurement(0), "no bit"),
        (zx.HAD(3), "outside"),
        (zx.HAD(-1), "outside"),
        (zx.CNOT(1, 1), "same qubit twice"),
    ],
)
def test_refusals(gate, cause):
    with pytest.raises(InputError, match=cause):
        to_qasm(circuit_of(gate))
