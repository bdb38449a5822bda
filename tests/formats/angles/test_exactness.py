"""An angle is called exact only if no rounding took part in it."""

import cmath
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pzxsum
from pzxsum.algebra.angles import is_exact_phase
from pzxsum.errors import ParseError
from pzxsum.formats import loads

QUICK = settings(max_examples=150, derandomize=True, deadline=None, database=None)
EXACT_DECIMALS = {
    "0.25": Fraction(1, 4),
    "0.37": Fraction(37, 100),
    "0.1237": Fraction(1237, 10000),
    "12.37e-2": Fraction(1237, 10000),
    "0.0009765625": Fraction(1, 1024),
    "0.3333333333333333": Fraction(1, 3),
    "0.2500000000": Fraction(1, 4),
    "0.000000": Fraction(0),
}
ROUNDED_DECIMALS = ["0.0954929659", "0.3333333333", "0.12371", "1.2371e-1", "1e-10", "1e-400"]


def qasm_phase(angle):
    return sum(gate.phase for gate in loads(f"qreg q[1]; u1({angle}) q[0];").gates)


def qc_phase(angle):
    return sum(gate.phase for gate in loads(f".v a\nBEGIN\nRz({angle}) a\nEND").gates)


def diagram_phase(phase):
    return loads(
        f'{{"version": 2, "vertices": [{{"id": 0, "t": 1, "pos": [0, 0], "phase": {phase}}}], "edges": []}}'
    ).phase(0)


def quipper_phase(name, value):
    text = f'Inputs: 0:Qbit\nQRot["{name}",{value}](0)\nOutputs: 0:Qbit'
    return sum(gate.phase for gate in loads(text).gates)


READERS = {
    "qasm": lambda decimal: qasm_phase(f"pi*({decimal})"),
    "qasm, pi last": lambda decimal: qasm_phase(f"({decimal})*pi"),
    "qasm, in a gate": lambda decimal: sum(
        gate.phase for gate in loads(f"qreg q[1]; gate g(a) w {{ u1(a*pi) w; }} g({decimal}) q[0];").gates
    ),
    "qc": lambda decimal: qc_phase(f"pi*{decimal}"),
    "diagram text": lambda decimal: diagram_phase(f'"{decimal}π"'),
    "diagram number": diagram_phase,
}


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_decimals_times_pi(read):
    assert {text: read(text) for text in EXACT_DECIMALS} == EXACT_DECIMALS
    for text in ROUNDED_DECIMALS:
        assert not is_exact_phase(Fraction(read(text))), text
        assert float(read(text)) == pytest.approx(float(text), rel=1e-15, abs=1e-300)


@pytest.mark.parametrize(
    "fields",
    [
        '"t": 1, "phase": "0.1234567 - 0.12345670000000000001 + 1/4"',
        '"t": 1, "phase": "0.1234567*a - 0.12345670000000000001*a"',
        '"t": 6, "data": {"label": "0.1234567/3"}',
        '"t": 6, "data": {"label": "0.1234567*a"}',
    ],
)
def test_rounded_decimals_in_a_diagram(fields):
    graph = loads(f'{{"version": 2, "vertices": [{{"id": 0, "pos": [0, 0], {fields}}}], "edges": []}}')
    assert not pzxsum.evaluate(pzxsum.from_graph(graph, parameters={"a": 1})).is_exact


@pytest.mark.parametrize("factor", ["1e-400", '"1e-400"', '"(1+1e-400j)"'])
def test_a_factor_that_underflows_is_refused(factor):
    with pytest.raises(ParseError, match="too small"):
        loads(f'{{"version": 2, "vertices": [], "edges": [], "scalar": {{"floatfactor": {factor}}}}}')


def test_quipper_rotations():
    assert quipper_phase("exp(-i%Z)", "0.39269908169872414") == Fraction(1, 4)
    assert quipper_phase("R(2pi/%)", "1.073741824e9") == Fraction(1, 2**29)
    assert quipper_phase("R(2pi/%)", "0.3") == Fraction(20, 3)
    for name, value in [("exp(-i%Z)", "1e-400"), ("exp(-i%Z)", "-0.3927"), ("R(2pi/%)", "3.00001")]:
        assert not is_exact_phase(Fraction(quipper_phase(name, value)))


def test_cirqs_rounded_halves_add_up():
    halves = loads("qreg q[1]; rz(pi*0.0954929659) q[0]; rz(pi*0.0954929659) q[0];")
    verdict = pzxsum.verify(halves, loads("qreg q[1]; rz(pi*0.1909859317) q[0];"))
    assert verdict and not verdict.is_exact


@pytest.mark.parametrize(
    ("angle", "radians"),
    [
        ("1e-400", 0),
        ("1/2^2000", 0),
        ("1e-200*1e-200", 0),
        ("pi/4+1e-400", math.pi / 4),
        ("pi*(0.25+1e-30)", math.pi / 4),
        ("0.7853981633974483+1e-30", math.pi / 4),
        ("0.1234567-0.12345670000000000001", 0),
        ("pi*0.1234567/0.12345670000000000001", math.pi),
        ("pi*(0.3333333333+0.6666666667)", math.pi),
        ("884279719003555/2^48", math.pi),
        ("pi*cos(1e-10)", math.pi),
        ("pi*cos(pi/2^40)", math.pi),
        ("acos(2^-80)", math.pi / 2),
        ("pi*exp(-2^-80)", math.pi),
        ("exp(-1000)", 0),
        ("pi*sqrt(1+2^-80)", math.pi),
        ("pi*2^(2^-80)", math.pi),
        ("pi*2^(1+1e-30)/2", math.pi),
        ("pi*floor(1-1e-30)", math.pi),
        ("pi*euler/2.718281828459045", math.pi),
    ],
)
def test_a_rounding_that_leaves_a_simple_number_is_remembered(angle, radians):
    phase = Fraction(qasm_phase(angle))
    assert not is_exact_phase(phase)
    assert float(phase) * math.pi == pytest.approx(radians, abs=1e-15)


@pytest.mark.parametrize(
    ("angle", "phase"),
    [
        ("pi*0.3333333333333333*3/7", Fraction(1, 7)),
        ("0.7853981633974483/1001", Fraction(1, 4004)),
        ("0.7853981633974483 + pi/2^40", Fraction(1, 4) + Fraction(1, 2**40)),
        ("(0.5 - 0.5*0.7853981633974483/pi)*pi", Fraction(3, 8)),
        ("pi/0.3333333333333333/1009", Fraction(3, 1009)),
        ("pi/8 + 0*0.1234567", Fraction(1, 8)),
        ("abs(-0.7853981633974483)*sign(pi-3.1234567)", Fraction(1, 4)),
        ("pi/sqrt(16)", Fraction(1, 4)),
        ("pi*8^(-2/3)", Fraction(1, 4)),
        ("pi*sin(1001*pi/6)/3", Fraction(1, 6)),
        ("asin(0.5) + atan(1) + ln(1)", Fraction(5, 12)),
        ("pi/ceiling(euler)*exp(0)", Fraction(1, 3)),
    ],
)
def test_what_is_exact_stays_so(angle, phase):
    assert qasm_phase(angle) == phase


@pytest.mark.parametrize(
    "body",
    [
        "u3(0, 0.5, -0.5-1e-30) q[0];",
        "u2(0, -pi+1e-30) q[0];",
        "gphase(0.1234567); gphase(-0.12345670000000000001);",
        "gphase(pi+1e-30); gphase(pi-1e-30);",
        "rz(2*pi+1e-30) q[0];",
        "pow(4) @ p(pi/2+1e-30) q[0];",
        "pow(2+1e-30) @ x q[0];",
        "input float a; u3(0, a*0.1234567, -a*0.12345670000000000001) q[0];",
        "input float a; p(a*(1+1e-30) - a) q[0];",
        "input float a; p(a*a*(1+1e-30)/a) q[0];",
        "input float a; p(sin(a + 1e-400)) q[0];",
    ],
)
def test_rounded_phases_that_cancel_leave_the_circuit_inexact(body):
    ps = pzxsum.from_circuit(loads("qubit[1] q;" + body), parameters={"a": math.pi})
    assert not ps.scalar.is_exact


_short = st.tuples(st.integers(1, 30000), st.integers(0, 4)).map(lambda pair: f"{pair[0]}e-{pair[1]}")
_long = st.sampled_from(["1e-30", "1e-400", "0.12345670000000000001", "0.1234567", "0.3333333333", "0.00001"])


def _expressions(leaves):
    """Text, and its value as a fraction."""

    def joined(parts):
        (left, a), sign, (right, b) = parts
        sign = "*" if sign == "/" and abs(b) < 1e-9 else sign
        return (
            f"({left}{sign}{right})",
            a + b if sign == "+" else a - b if sign == "-" else a * b if sign == "*" else a / b,
        )

    numerals = leaves.map(lambda text: (text, Fraction(text)))
    return st.recursive(
        numerals, lambda inner: st.tuples(inner, st.sampled_from("+-*/"), inner).map(joined), max_leaves=4
    )


@QUICK
@given(_expressions(_short))
def test_arithmetic_on_short_decimals_never_rounds(expression):
    text, value = expression
    assert (qasm_phase(f"pi*{text}") - value) % 2 == 0


@QUICK
@given(_expressions(_short | _long))
def test_an_exact_phase_is_the_true_one(expression):
    text, value = expression
    phase = Fraction(qasm_phase(f"pi*{text}"))
    if is_exact_phase(phase):
        assert (phase - value) % 2 == 0
    elif abs(value) < 100:
        assert cmath.exp(1j * math.pi * phase) == pytest.approx(cmath.exp(1j * math.pi * value), abs=1e-6)
