import random
from fractions import Fraction

import numpy as np
import pytest
from circuit_oracle import distribution, unitary
from numpy.testing import assert_allclose
from pyzx.circuit.gates import CNOT, CZ, HAD, NOT, Measurement, Reset, T, ZPhase
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3
from qiskit.circuit.random import random_circuit
from qiskit_oracle import qiskit_distribution, qiskit_matrix

from pzxsum.algebra.angles import is_exact_phase
from pzxsum.circuits.gates import Conditioned, MultiControlledX
from pzxsum.errors import ParseError
from pzxsum.formats import loads
from pzxsum.formats.gates.standard import STANDARD_GATES

HEADER = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def gates_of(body):
    return loads(HEADER + "qubit[4] q; bit[3] c;" + body).gates


@pytest.mark.parametrize("name", STANDARD_GATES)
def test_modifiers_on_every_gate(name):
    gate, rng = STANDARD_GATES[name], random.Random(name)
    for modifier, values, exponent in [
        ("ctrl @", [1], 1),
        ("negctrl @ inv @", [0], -1),
        ("pow(-2) @ ctrl @ negctrl @", [1, 0], -2),
        ("ctrl(2) @ pow(3) @", [1, 1], 3),
        ("pow(0) @", [], 0),
        ("inv @ pow(-1) @", [], 1),
    ]:
        call = (
            f"{name}({','.join(rng.choices(['0', 'pi', 'pi/2', '-3*pi', '0.7', '8.1'], k=gate.parameters))})"
        )

        def matrix(head, qubits):
            return unitary(
                loads(f"qubit[{max(qubits, 1)}] q; {head} {','.join(f'q[{i}]' for i in range(qubits))};")
            )

        size = 2**gate.qubits
        expected = np.eye(max(size << len(values), 2), dtype=complex)
        start = size * int("".join(map(str, [0, *values])), 2)
        block = np.linalg.matrix_power(matrix(call, gate.qubits), exponent)
        expected[start : start + size, start : start + size] = block[:size, :size]
        found = matrix(f"{modifier} {call}", gate.qubits + len(values))
        assert_allclose(
            found, expected if values or gate.qubits else block, atol=1e-12, err_msg=modifier + call
        )


@pytest.mark.parametrize(
    "body",
    [
        "gphase(0.3); U(1, 2, 3) q[0]; u2(1, 2) q[1]; u3(1, 2, 3) q[2]; phase(1) q[0]; cphase(2) q[1], q[0];",
        "h q; CX q[0], q[2]; cu(1, 2, 3, 4) q[2], q[1]; ctrl @ U(1, 2, 3) q[0], q[1];",
        "gate g(a) v, w { gphase(a); h v; crz(2*a) v, w; } negctrl @ inv @ g(0.4) q[2], q[0], q[1];",
        "gate g v { sx v; t v; } gate f v, w { ctrl @ g w, v; y w; } ctrl @ pow(3) @ f q[1], q[2], q[0];",
        "x q[-1]; h q[0:1]; t q[0:2:2]; cx q[{0, 1}], q[2]; s q[1:]; y q[:1];",
        "let r = q[2:2] ++ q[0:0]; h r[0]; cx r[0], r[1]; rx(tau / 3 + euler) r;",
    ],
)
def test_agrees_with_qiskits_importer(body):
    text = HEADER + "qubit[3] q;" + body
    assert_allclose(unitary(loads(text)), qiskit_matrix(text), atol=1e-11)


@pytest.mark.parametrize("seed", range(5))
def test_what_qiskit_exports(seed):
    text = qasm3.dumps(random_circuit(4, 5, max_operands=4, seed=seed))
    assert_allclose(unitary(loads(text)), qiskit_matrix(text), atol=1e-11)


def test_control_flow_that_qiskit_exports():
    first, second = ClassicalRegister(2, "a"), ClassicalRegister(2, "b")
    qc = QuantumCircuit(QuantumRegister(3), first, second)
    qc.ry(1, [0, 1])
    qc.measure([0, 1], first)
    qc.delay(10, 0)
    with qc.if_test((first, 2)) as otherwise:
        qc.h(2)
        qc.measure(2, first[1])
        with qc.if_test((first[1], False)):
            qc.reset(1)
    with otherwise:
        qc.rx(2, 2)
    qc.measure([1, 2], second)
    assert distribution(loads(qasm3.dumps(qc))) == pytest.approx(qiskit_distribution(qc))


def test_declarations():
    circuit = loads(
        "qubit a; qubit[2] b; output bit m; cx a, b[1]; h a; m = measure a; bit[2] n = measure b;"
    )
    assert circuit.gates == [CNOT(0, 2), HAD(0), Measurement(0, 0), Measurement(1, 1), Measurement(2, 2)]
    assert circuit.classical_registers == (("m", 1), ("n", 2))


def test_physical_qubits():
    circuit = loads(HEADER + 'bit[1] c = "0"; cz $4, $0; reset $1; barrier $5; c[0] = measure $4;')
    assert (circuit.qubits, circuit.gates) == (6, [CZ(4, 0), Reset(1), Measurement(4, 0)])


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("const int n = 7 / 2; const float a = π / 2 ** 2; p(a) q[n];", [T(3)]),
        ("const uint[2] n = 0b11; const angle a = pi / 4; p(a) q[n % 2];", [T(1)]),
        ("for int i in [0:2] cx q[i], q[i + 1];", [CNOT(0, 1), CNOT(1, 2), CNOT(2, 3)]),
        ("for uint[8] i in [3:-2:0] { h q[i]; } for i in [1:0] x q;", [HAD(3), HAD(1)]),
        ("for i in [1:2] for j in [0:i - 1] cz q[j], q[i];", [CZ(0, 1), CZ(0, 2), CZ(1, 2)]),
        ("for float a in {1, 0.5} p(a / 8 * pi) q[0];", [ZPhase(0, Fraction(1, n)) for n in (8, 16)]),
        ("gate g(n) a { for i in {0, 5} pow(n) @ x a; } g(1) q[2];", [NOT(2), NOT(2)]),
        ("h q[3:-2:0]; box[2ms] { delay[10ns] q[0]; x q[0]; } stretch s;", [HAD(3), HAD(1), NOT(0)]),
        ("pow(2 ** 50) @ p(pi / 2 ** 52) q[0];", [T(0)]),
        ("negctrl(2) @ ctrl @ x q[3], q[1], q[0], q[2];", [MultiControlledX([3, 1, 0], 2, [0, 0, 1])]),
        ("c[1:2] = measure q[{3, 0}];", [Measurement(3, 1), Measurement(0, 2)]),
        ("for i in {2} if (c[i]) x q[i];", [Conditioned([2], [1], [NOT(2)])]),
    ],
)
def test_constants_loops_and_slices(body, gates):
    assert gates_of(body) == gates


def test_a_power_of_an_inexact_phase_stays_inexact():
    (gate,) = gates_of("pow(2 ** 31) @ p(0.1) q[0];")
    assert not is_exact_phase(gate.phase)


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("c[1]", lambda c: c & 2),
        ("!c[1]", lambda c: not c & 2),
        ("c[0] == false", lambda c: not c & 1),
        ("c[2] != 0", lambda c: c & 4),
        ("c", lambda c: c),
        ("!c", lambda c: not c),
        ("c != 3", lambda c: c != 3),
        ('c == "110"', lambda c: c == 6),
        ("c[1:2] == 1", lambda c: c >> 1 == 1),
        ("c == 8", lambda c: False),
        ("c[0] && !c[2]", lambda c: c & 5 == 1),
        ("c[0] && !c[0]", lambda c: False),
        ("c[0] || !c[0]", lambda c: True),
        ("c[0] || c[1] == 0 || (c[2])", lambda c: c != 2),
        ("!(c[0] || c[1]) && c[2] == true", lambda c: c == 4),
    ],
)
def test_conditions(test, holds):
    text = f"qubit[4] q; bit[3] c; bit r; h q[0:2]; c = measure q[0:2]; if ({test}) x q[3]; else z q[3];"
    expected = {f"{c:03b}"[::-1] + str(int(bool(holds(c)))): 1 / 8 for c in range(8)}
    assert distribution(loads(text + "r = measure q[3];")) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("while (c[0]) x q;", "while"),
        ("def f(qubit a) { x a; }", "subroutine"),
        ("input int n;", "input of type 'int'"),
        ("for i in [0:1] { break; }", "break"),
        ("float n = 1;", "classical variable"),
        ("measure q[0];", "keeps no result"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "noise pragma 'bit_flip'"),
        ("@noisy\nx q;", "annotation"),
        ("pow(1/2) @ x q[0];", "rounds a quotient"),
        ("pow(2 ** 70) @ p(0.1) q[0];", "too few digits"),
        ("rz(1/2*pi) q[0];", "rounds a quotient"),
        ("rz(pi/2^3) q[0];", "exclusive or"),
        ("const int[2] n = 2;", "wrap around"),
        ("const angle a = 3*pi;", "wrap around"),
        ("const float[32] a = 1;", r"float\[32\]"),
        ("ctrl(0) @ x q[0];", "1 or more"),
        ("ctrl @ x q[0];", "takes 2 qubit"),
        ("ctrl @ x q[0], q[0];", "same qubit twice"),
        ("x $0;", "mixed"),
        ("x q[0:4];", "outside"),
        ("x q[2:1];", "empty"),
        ("for i in [0:0:1] x q;", "step"),
        ("for i in [0:4] x q[i];", "index 4 is outside"),
        ("for i in c x q;", "constant range"),
        ("if (c == true) x q;", "whole register"),
        ("if (c[0]) { qubit r; }", "cannot stand inside"),
        ("let r = q ++ q;", "same wire twice"),
    ],
)
def test_the_rest_is_refused_by_name(body, cause):
    with pytest.raises(ParseError, match=f"line 3: .*{cause}"):
        gates_of(body)
