"""An input is a symbol, which `parameters` binds in radians."""

import cmath
import copy
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from circuit_oracle import distribution, unitary
from numpy.testing import assert_allclose
from pyzx.symbolic import new_var
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter, ParameterVector
from qiskit_oracle import qiskit_matrix
from versions import needs

import pzxsum
from pzxsum.errors import InputError, ParseError, UnsupportedError
from pzxsum.formats import graph_to_json, loads
from pzxsum.formats.qasm.dialects.choice import Dialect

VALUES = {"a": 7.3, "b": -0.4}
BODY = "h q; rz(2*a+pi/4) q[0]; crx(a/2 - 3*b) q[0], q[1]; ctrl(2) @ U(a, sin(b), a*b) q[0], q[1], q[2]; gphase(b);"


def symbolic(body):
    return loads(f"input float[64] a; input angle b; qubit[3] q; {body}")


def with_constants(body, values=VALUES):
    return loads(f"const float a = {values['a']}; const float b = {values['b']}; qubit[3] q; {body}")


def matrix(circuit, values=VALUES):
    return pzxsum.to_matrix(pzxsum.from_circuit(circuit, parameters=values))


@pytest.mark.parametrize("kind", ["float[64]", "float", "angle", "angle[32]"])
def test_an_input_is_in_radians(kind, tmp_path):
    path = tmp_path / "turn.qasm"
    path.write_text(f'OPENQASM 3.0; include "stdgates.inc"; input {kind} a; qubit[1] q; rz(a) q[0];')
    assert complex(pzxsum.amplitude(path, "0", parameters={"a": 0.5})) == pytest.approx(cmath.exp(-0.25j))


@pytest.mark.parametrize(
    ("angle", "value", "phase"),
    [
        ("a", math.pi / 4, Fraction(1, 4)),
        ("a/3 + pi/2", -math.pi, Fraction(1, 6)),
        ("pi*a", 0.25, Fraction(1, 4)),
        ("(1 + a/2)*pi", Fraction(1, 7), Fraction(15, 14)),
        ("a*a/pi", 0, Fraction(0)),
        ("arccos(a)", 0.5, Fraction(1, 3)),
        ("a", np.float64(math.pi), Fraction(1)),
    ],
)
def test_exact_values_stay_exact(angle, value, phase):
    found = pzxsum.amplitude(symbolic(f"x q[0]; p({angle}) q[0];"), "100", parameters={"a": value})
    assert found.is_exact and complex(found) == pytest.approx(cmath.exp(1j * math.pi * phase))


@pytest.mark.parametrize("value", [1, 0.5, Fraction(884279719003555, 2**48), Fraction(1, 10**400)])
def test_other_values_are_inexact(value):
    assert not pzxsum.amplitude(symbolic("x q[0]; p(a) q[0];"), "100", parameters={"a": value}).is_exact


@pytest.mark.parametrize(
    "angle",
    """
    -a 2*a+pi/4 a/2 a-a a*b a/b 1/a a/pi pi*a (a+1)*(pi+2) a**2 2**b (-a)**2 -a**2 a**(-b) (a-b)*(a+b) (pi-a)*(pi-b)
    sin(a) cos(-a/3+1)*2 exp(b)/(1+a) sqrt(a*0.1234567) ln(a)-asin(b) floor(a)*pi/8 a*0.1234567 a*tau*euler b/(-2*a)
    abs(b)*sign(pi-a) abs(b+0.4) conj(a) tanh(b)
    """.split(),  # noqa: SIM905
)
def test_any_expression(angle):
    names = {**vars(math), **VALUES, "ln": math.log, "euler": math.e, "sign": np.sign, "conj": np.conj}
    half = eval(angle, names) / 2
    expected = np.kron(np.diag([1, 1, cmath.exp(-1j * half), cmath.exp(1j * half)]), np.eye(2))
    assert_allclose(matrix(symbolic(f"crz({angle}) q[0], q[1];")), expected, atol=1e-12)


def test_a_quotient_of_numerals_beside_an_input_is_a_fraction():
    assert_allclose(
        matrix(symbolic("rx((1/2)*a + 1/4) q[0];")), unitary(with_constants("rx(a/2 + 0.25) q[0];"))
    )
    with pytest.raises(ParseError, match="rounds a quotient"):
        symbolic("const int n = 1; rx(n/2*a) q[0];")


@pytest.mark.parametrize("name", [name for name, gate in Dialect(3, True).gates.items() if gate.parameters])
def test_every_gate_with_and_without_modifiers(name):
    gate = Dialect(3, True).gates[name]
    angles = ", ".join(["a + 3*pi", "b", "-a", "a*b"][: gate.parameters])
    wires = [f"q[{qubit}]" for qubit in range(gate.qubits + 1)]
    body = f"{name}({angles}) {','.join(wires[1:])}; h q; pow(-2) @ negctrl @ {name}({angles}) {','.join(wires)};"
    assert_allclose(matrix(symbolic(body)), unitary(with_constants(body)), atol=1e-11)


@pytest.mark.parametrize(
    "body",
    [
        "gate g(t) v { gphase(t/3); rx(t*t) v; } gate f(t) v, w { ctrl @ g(t - 1) v, w; } inv @ f(a/2) q[2], q[0];",
        "for int i in [1:2] { h q[i]; rzz(a*i + b/i) q[0], q[i]; } for float t in {a, 2*b} ry(t) q[1];",
        "const float c = 2*a; h q; ctrl @ gphase(c) q[1]; pow(3) @ p(c + b) q[0];",
        "pow(a) @ x q[0]; ctrl @ pow(b/2) @ h q[0], q[1]; pow(a) @ pow(b) @ swap q[1], q[2];",
        "pow(0.5) @ rx(a) q[0]; pow(0.3) @ ctrl @ phaseshift(b*10) q[0], q[1]; pow(b) @ yy(a + 1) q[1], q[2];",
    ],
)
def test_definitions_loops_and_modifiers(body):
    assert_allclose(matrix(symbolic(body)), unitary(with_constants(body)), atol=1e-11)


def test_under_a_condition():
    body = "bit[2] c; rx(b) q[0]; c[0] = measure q[0]; if (c[0]) ry(a) q[1]; else rx(a*b) q[1]; c[1] = measure q[1];"
    for outcome, expected in distribution(with_constants(body)).items():
        assert float(pzxsum.probability(symbolic(body), outcome, parameters=VALUES)) == pytest.approx(
            expected
        )


@needs("qiskit", "2.0")
def test_what_qiskit_exports():
    a, theta = Parameter("a"), ParameterVector("θ", 2)
    qc = QuantumCircuit(2)
    qc.ry(a.sin() * theta[0], 0)
    qc.crx(a / 2 - theta[1], 0, 1)
    qc.rzz((math.pi - a) * (math.pi - theta[0]), 0, 1)
    values = {"a": 7.3, "_θ_0_": 0.2, "_θ_1_": -5}
    expected = qiskit_matrix(qc.assign_parameters({a: 7.3, theta[0]: 0.2, theta[1]: -5}))
    found = matrix(loads(qasm3.dumps(qc)), values)
    assert abs(np.trace(found.conj().T @ expected)) == pytest.approx(4)


@pytest.mark.parametrize(
    "change",
    [
        lambda circuit: circuit.copy(),
        copy.deepcopy,
        lambda circuit: circuit.adjoint().adjoint(),
        lambda circuit: circuit.to_basic_gates(),
        lambda circuit: loads(pzxsum.to_qasm(circuit)),
        lambda circuit: pickle.loads(pickle.dumps(circuit)),
    ],
)
def test_symbols_survive(change):
    assert_allclose(matrix(change(symbolic(BODY))), unitary(with_constants(BODY)), atol=1e-11)


def test_the_adjoint_is_the_inverse():
    assert_allclose(matrix(symbolic(BODY).adjoint()), unitary(with_constants(BODY)).conj().T, atol=1e-11)


@pytest.mark.parametrize("change", [lambda graph: graph, lambda graph: graph.copy(), copy.deepcopy])
def test_the_graph_takes_radians_too(change):
    ps = pzxsum.from_graph(change(symbolic(BODY).to_graph()), parameters=VALUES)
    assert_allclose(pzxsum.to_matrix(ps), unitary(with_constants(BODY)), atol=1e-11)


def test_a_saved_graph_takes_radians_too():
    body = "h q; crz(a/2 + pi/4) q[0], q[1]; rx(-θ*0.1234567) q[2];"
    saved = graph_to_json(symbolic("input float θ;" + body).to_graph())
    ps = pzxsum.from_graph(loads(saved), parameters={"a": 7.3, "θ": 2})
    assert_allclose(pzxsum.to_matrix(ps), unitary(with_constants("const float θ = 2;" + body)), atol=1e-11)
    with pytest.raises(UnsupportedError, match=r"sin\(a\)"):
        graph_to_json(symbolic("rz(sin(a)) q[0];").to_graph())


def test_pyzxs_own_symbols_stay_in_units_of_pi():
    circuit = symbolic("x q[0]; p(a) q[0];")
    circuit.add_gate(pyzx.gates.ZPhase(0, new_var("a", False)))
    found = pzxsum.amplitude(circuit, "100", parameters={"a": 0.5})
    assert complex(found) == pytest.approx(cmath.exp(0.5j) * 1j)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        (None, "input 'a' has no value.*radians"),
        ({"a": 1, "b_over_pi": 1}, "input 'b' has no value.*radians"),
        *(
            ({"a": value, "b": 1}, "real number, in radians")
            for value in ("1", None, 1j, math.inf, 10**400, [1])
        ),
        ({"a": 1, "b": -1}, r"sqrt\(b\).* no value at b = -1"),
    ],
)
def test_missing_and_bad_values(parameters, cause):
    with pytest.raises(InputError, match=cause):
        matrix(symbolic("rz(a) q[0]; rz(sqrt(b)) q[0];"), parameters)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("x q[a];", "whole number"),
        ("for i in [0:a] x q[0];", "whole number"),
        ("rz(a % 2) q[0];", "remainder"),
        ("rz(a/0) q[0];", "divides by zero"),
        ("input float a;", "declared twice"),
        ("pow(0.5) @ U(a, b, 1) q[0];", "needs numbers"),
        (
            "gate g0(t) v { rz(t) v; }"
            + "".join(f"gate g{n + 1}(t) v {{ g{n}(sin(t)*cos(t)) v; }}" for n in range(60))
            + "g60(a) q[0];",
            "too long",
        ),
    ],
)
def test_where_a_symbol_cannot_stand(body, cause):
    with pytest.raises(ParseError, match=cause):
        symbolic(body)
