import cmath
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from circuit_oracle import distribution, statevector, unitary
from numpy.testing import assert_allclose
from pyzx.circuit.gates import CNOT, HAD, NOT, Measurement, S, T, XPhase, Z
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector
from qiskit_oracle import qiskit_distribution, qiskit_matrix
from versions import needs

from pzxsum.algebra.angles import is_exact_phase
from pzxsum.circuits.gates import GlobalPhase
from pzxsum.errors import ParseError
from pzxsum.formats import load, loads

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
ANGLES = ["0", "pi", "-pi", "pi/2", "-pi/2", "3*pi", "2*pi", "pi/4", "5*pi/3", "0.3", "-7.1", "pi/2+0.5"]
INEXACT_ANGLES = """
    pi-1 pi*pi 1/pi 1e-7 1.5E-3 .5 5. -2^2 2^3^0.5 2^-1*3 1-2-3 8/4/3 --1 +1 sin(1) cos(1)+tan(1)
    ln(2)*exp(1) sqrt(2)*pi pi^2 pi+1e-20 3.14159265 0.78539816339744 1e22 1e-300
"""


def program(body, qubits=1, bits=0):
    return f"{HEADER}qreg q[{qubits}];" + f"creg c[{bits}];" * bool(bits) + f"\n{body}"


def phase_of(angle):
    (gate,) = loads(program(f"u1({angle}) q[0];")).gates
    return gate.phase


@pytest.mark.parametrize("gate", qasm2.LEGACY_CUSTOM_INSTRUCTIONS, ids=lambda gate: gate.name)
def test_every_standard_gate_has_qiskits_matrix(gate):
    rng = random.Random(gate.name)
    choices = ["2"] if gate.name in ("u0", "delay") else ANGLES
    for _ in range(1 + 12 * gate.num_params):
        angles = ",".join(rng.choices(choices, k=gate.num_params))
        qubits = ",".join(f"q[{qubit}]" for qubit in rng.sample(range(gate.num_qubits), gate.num_qubits))
        text = program(f"opaque delay(t) a; {gate.name}({angles}) {qubits};", gate.num_qubits)
        assert_allclose(unitary(loads(text)), qiskit_matrix(text), atol=1e-12, err_msg=text)


@pytest.mark.parametrize("seed", range(10))
def test_what_qiskit_exports(seed):
    text = qasm2.dumps(random_circuit(4, 8, max_operands=4, seed=seed))
    circuit = loads(text)
    assert_allclose(unitary(circuit), qiskit_matrix(text), atol=1e-11)
    assert sum(isinstance(gate, GlobalPhase) for gate in circuit.gates) <= 1


def test_phases_on_a_basis_state():
    assert statevector(loads(program("x q[0]; x q[1]; cp(pi/4) q[0],q[1]; p(pi/4) q[1];", 2)))[
        3
    ] == pytest.approx(1j)
    expected = cmath.exp(1j * (math.pi / 2 + 0.5))
    assert statevector(loads(program("x q[0]; u1(pi/2+0.5) q[0];")))[1] == pytest.approx(expected, abs=1e-15)


def test_negative_half_turn():
    assert distribution(loads(program("h q[0]; rz(-pi) q[0]; h q[0];"))) == pytest.approx({"1": 1})


def test_parameter_in_a_definition():
    circuit = loads(program("gate turn(a) w { h w; rz(2*a) w; h w; } turn(pi/2) q[0];"))
    assert_allclose(unitary(circuit), [[0, -1j], [-1j, 0]], atol=1e-15)


def test_measuring_twice_is_a_coin():
    circuit = loads(program("h q[0]; measure q[0] -> c[0]; h q[0]; measure q[0] -> c[0];", 1, 1))
    assert distribution(circuit) == pytest.approx({"0": 0.5, "1": 0.5})


def test_unused_bits_are_not_wires():
    assert loads(program("h q;", 4, 1)).to_matrix(strategy="naive").shape == (16, 16)


@pytest.mark.parametrize(
    ("angle", "phase"),
    [
        ("pi/2097152", Fraction(1, 2**21)),
        ("pi/2^100", Fraction(1, 2**100)),
        ("-3*pi/1001", Fraction(-3, 1001)),
        ("π/4", Fraction(1, 4)),
        ("1/2*pi", Fraction(1, 2)),
        ("pi*0.37", Fraction(37, 100)),
        ("0.3333333333333333*pi", Fraction(1, 3)),
        ("0.7853981633974483", Fraction(1, 4)),
        ("1.5707963267948966/2 + pi", Fraction(5, 4)),
        ("0.5 + (pi/8 - 0.5)", Fraction(1, 8)),
        ("(pi/3)/pi*pi", Fraction(1, 3)),
        ("acos(0)", Fraction(1, 2)),
        ("2^-3*pi", Fraction(1, 8)),
    ],
)
def test_exact_angles(angle, phase):
    assert phase_of(angle) == phase


@pytest.mark.parametrize("angle", INEXACT_ANGLES.split())
def test_inexact_angles(angle):
    (radians,) = QuantumCircuit.from_qasm_str(program(f"u1({angle}) q[0];")).data[0].operation.params
    phase = phase_of(angle)
    assert not is_exact_phase(phase)
    assert cmath.exp(1j * math.pi * float(phase % 2)) == pytest.approx(cmath.exp(1j * radians), abs=1e-14)


def test_the_global_phase_is_as_exact_as_its_parts():
    def global_phases(body):
        return [gate.phase for gate in loads(program(body)).gates if isinstance(gate, GlobalPhase)]

    assert global_phases("rz(pi/2) q; rx(pi/3) q;") == [Fraction(-5, 12)]
    assert global_phases("rz(0.5) q; h q; rz(-0.5) q; rz(2*pi) q; ry(2*pi) q;") == []
    assert global_phases("rz(pi) q; rz(pi/2^70) q;") == [Fraction(-1, 2), Fraction(-1, 2**71)]
    (almost_nothing,) = global_phases("rz(0.1) q; rz(0.2) q; rz(-0.3) q;")
    assert not is_exact_phase(almost_nothing)


def test_final_measurements_stay_last():
    gates = loads(
        program("rz(pi/2) q[0]; measure q[0] -> c[1]; rz(pi/2) q[1]; measure q[1] -> c[0];", 2, 2)
    ).gates
    assert gates == [S(0), GlobalPhase(Fraction(-1, 2)), Measurement(0, 1), S(1), Measurement(1, 0)]


def test_registers_and_broadcast():
    circuit = loads(
        "qreg a[2]; creg m[1]; qreg b[2]; creg n[2]; cx a,b; cx a[1],b; barrier a,b[0]; measure b->n;"
    )
    assert circuit.gates == [
        CNOT(0, 2),
        CNOT(1, 3),
        CNOT(1, 2),
        CNOT(1, 3),
        Measurement(2, 1),
        Measurement(3, 2),
    ]
    assert (circuit.quantum_registers, circuit.bits) == ((("a", 2), ("b", 2)), 3)
    assert circuit.classical_registers == (("m", 1), ("n", 2))


def test_a_definition_wins_over_a_built_in_name():
    body = "sx q[0]; gate sx a { h a; } sx q[0]; gate h a { h a; x a; } h q[0]; sx q[0];"
    assert loads(program(body)).gates == [XPhase(0, Fraction(1, 2)), HAD(0), HAD(0), NOT(0), HAD(0)]


def test_later_keywords_are_ordinary_names():
    text = "OPENQASM 2.0; qreg input[1]; creg bit[1]; gate inv(tau) for { u1(tau) for; } inv(pi) input;"
    assert loads(text + "measure input -> bit;").gates == [Z(0), Measurement(0, 0)]


def test_gates_are_separate_objects_like_pyzxs_own():
    gates = loads(program("t q[0]; t q[0]; sdg q[0]; z q[0]; x q[0];")).gates
    assert gates[0] is not gates[1]
    assert list(map(vars, gates)) == list(map(vars, [T(0), T(0), S(0, adjoint=True), Z(0), NOT(0)]))


@needs("qiskit", "2.0")
@pytest.mark.parametrize("value", [0, 1, 2, 3, 9])
def test_conditions(value):
    body = f"h q; measure q[0]->c[0]; measure q[1]->c[1]; if(c=={value}) ry(1) q[2]; if(c==1) reset q[0];"
    text = program(body + "creg d[3]; if(c==2) measure q[1]->d[0]; measure q[2]->d[2];", 3, 2)
    assert distribution(loads(text)) == pytest.approx(qiskit_distribution(QuantumCircuit.from_qasm_str(text)))


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("h q[2];", "index 2 is outside a register of size 2"),
        ("h q[-1];", "index -1 is outside"),
        ("h q[0.5];", "whole number"),
        ("cx q[0],q[0];", "same qubit twice"),
        ("cx q[0],q;", "same qubit twice"),
        ("ccx q[0],q[1],q[0];", "same qubit twice"),
        ("gate g a { cx a,a; }", "same qubit twice"),
        ("h q[0],q[1];", "takes 1 qubit"),
        ("cx q[0];", "takes 2 qubit"),
        ("cx q[0] q[1];", "Expected ',' or ';'"),
        ("rz q[0];", "takes 1 parameter"),
        ("h(1) q[0];", "takes 0 parameter"),
        ("rz(1)(2) q[0];", "Expected a quantum register"),
        ("rz(2pi) q[0];", "found 'pi'"),
        ("rz(0,5) q[0];", "takes 1 parameter"),
        ("rz(theta) q[0];", "'theta' is not a constant"),
        ("rz(1/0) q[0];", "divides by zero"),
        ("rz(0/0) q[0];", "divides by zero"),
        ("rz(sqrt(-1)) q[0];", "no real value"),
        ("rz((-1)^0.5) q[0];", "no real value"),
        ("rz(1e999) q[0];", "too large"),
        ("rz(__import__('os')) q[0];", "not a constant"),
        ("gate g(a) w { rz(1/a) w; } g(0) q[0];", "divides by zero"),
        ("foo q[0];", "'foo' is unknown"),
        ("H q[0];", "Did you mean 'h'"),
        ("h r[0];", "no quantum register 'r'"),
        ("h c[0];", "no quantum register 'c'"),
        ("qreg r[3]; cx q,r;", "different sizes"),
        ("qreg c[1];", "declared twice"),
        ("gate g a { g a; }", "'g' is unknown"),
        ("gate g a { h q; }", "only on its own qubits"),
        ("gate g a { measure a -> c[0]; }", "cannot stand inside"),
        ("gate g a {} gate g a {}", "defined twice"),
        ("gate g(a) a {}", "distinct name"),
        ("opaque g a; g q[0];", "opaque"),
        ("measure q -> c[0];", "2 qubits are measured into 1 bits"),
        ("measure q[0] -> c[2];", "outside"),
        ("if(c==1) measure q -> c;", "tools disagree"),
        ("if(q==1) x q[0];", "no classical register"),
        ("h q[0]", "end of the file"),
        ("gate g a { h a;", "end of the file"),
        ("/* h q[0];", "never ends"),
        ("# note", "Comments start with //"),
        ("OPENQASM 2.0;", "must come first"),
    ],
)
def test_errors_give_file_line_and_cause(statement, cause):
    text = program(f"h q[0]; cx q[0],q[1]; /* two\nlines */\n{statement}", 2, 2)
    with pytest.raises(ParseError, match=f"^a.qasm, line 6: .*{cause}"):
        loads(text, name="a.qasm")


def test_an_error_in_a_definition_gives_its_own_line():
    with pytest.raises(ParseError, match="line 6"):
        loads(program("gate g a {\n h a;\n foo a;\n}"))


@needs("qiskit", "2.0")
def test_qasmbench_agrees_with_qiskit(shared):
    paths = sorted((shared / "files" / "qasmbench").glob("*.qasm"))
    assert len(paths) > 30
    for path in paths:
        if path.stem.startswith("vqe_uccsd"):
            with pytest.raises(ParseError, match=r"line \d+: There is no quantum register 'q'"):
                load(path)
            continue
        ours, theirs = load(path), QuantumCircuit.from_qasm_file(path)
        bare = theirs.remove_final_measurements(inplace=False)
        if bare.count_ops().keys() & {"measure", "reset", "if_else"}:
            assert distribution(ours) == pytest.approx(qiskit_distribution(theirs)), path.name
        else:
            expected = Statevector(bare).reverse_qargs().data
            assert np.abs(statevector(ours) - expected).max() < 1e-11, path.name
            measured = [step for step in theirs.data if step.name == "measure"]
            pairs = [[theirs.find_bit(wire).index for wire in step.qubits + step.clbits] for step in measured]
            assert [
                [gate.target, gate.result_bit] for gate in ours.gates if type(gate) is Measurement
            ] == pairs
