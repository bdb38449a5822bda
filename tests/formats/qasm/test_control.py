"""Classical control as people and pytket write it, against plain Python."""

import math
import pickle
import random
from fractions import Fraction

import pytest
from circuit_oracle import distribution
from pyzx.circuit.gates import NOT, Measurement, T

from pzxsum import (
    Conditioned,
    Limits,
    ParseError,
    UnsupportedError,
    amplitude,
    loads,
    probability,
    sample,
    to_qasm,
    verify,
)

VERSION_2 = 'OPENQASM 2.0; include "hqslib1.inc"; qreg q[7]; creg a[3]; creg b[3]; creg d[5];'
VERSION_3 = 'OPENQASM 3.0; include "stdgates.inc"; qubit[7] q; bit[3] a; bit[3] b; bit[5] d;'
RANDOM_BITS = "".join(f"h q[{i}]; measure q[{i}] -> {'ab'[i // 3]}[{i % 3}];" for i in range(6))


def spelt(number, width):
    return f"{number % 2**width:0{width}b}"[::-1]


def signed(number):
    return number - 8 * (number > 3)


def assert_sets_d(text, value):
    expected = {spelt(a, 3) + spelt(b, 3) + spelt(int(value(a, b)), 5) for a in range(8) for b in range(8)}
    circuit = loads(text)
    assert set(sample(circuit, 2000, seed=0)) == expected
    assert set(sample(loads(to_qasm(circuit)), 2000, seed=0)) == expected


@pytest.mark.parametrize("measured", ["00", "01", "10", "11"])
def test_exclusive_or_flips_a_qubit(measured):
    text = "qubit[3] q; bit[3] c; c[0:1] = measure q[0:1]; if (c[0] ^ c[1]) x q[2]; c[2] = measure q[2];"
    assert probability(loads(text), measured + str(measured.count("1") % 2), measured + "0") == 1


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("a[0] != b[1]", lambda a, b: a & 1 != b >> 1 & 1),
        ("a[0] && a[1] || !b[2] && a != 3", lambda a, b: a & 3 == 3 or (b < 4 and a != 3)),
        ("a[0] | a[1] ^ a[2] & b[0]", lambda a, b: (a | a >> 1 ^ a >> 2 & b) & 1),
        ("a & 6 == 6", lambda a, b: a & 1),
        ("a << 1 < b == a[2]", lambda a, b: (2 * a % 8 < b) == a >> 2),
        ("a + b * 2 >> 1 >= 2", lambda a, b: (a + 2 * b) % 8 >= 4),
        ("a - b - 1 > 5", lambda a, b: (a - b - 1) % 8 > 5),
        ("a + 8 > 11", lambda a, b: a > 3),
        ("int(a) + int(b) > 9", lambda a, b: a + b > 9),
        ("-int(a) ** 2 < -10", lambda a, b: a > 3),
        ("(int(a) - 5) / (int(b) + 1) == -1", lambda a, b: int((a - 5) / (b + 1)) == -1),
        ("(int(a) - 5) % 3 < 0", lambda a, b: a in (0, 1, 3, 4)),
        ("int[3](a) < int[3](b)", lambda a, b: signed(a) < signed(b)),
        ("int[3](a) >> 1 == -1", lambda a, b: a > 5),
        ("uint[2](a) == uint(b)", lambda a, b: a % 4 == b),
        ("a[0] + a[1] + a[2] >= 2", lambda a, b: a.bit_count() >= 2),
        ("popcount(a ^ b) == 2", lambda a, b: (a ^ b).bit_count() == 2),
        ("(a[0] << 1 | b[0]) == 2", lambda a, b: a & 1 and not b & 1),
        ("(1 << a | b[0]) > 16", lambda a, b: (1 << a | b & 1) > 16),
        ("rotl(a, 1) == b", lambda a, b: (2 * a + a // 4) % 8 == b),
        ("rotr(a, int(b) - 4)[0]", lambda a, b: a >> (b - 4) % 3 & 1),
        ("a[b[0:1]]", lambda a, b: a >> b % 4 & 1),
        ("(a & ~b)[1:2] == 2 || a[-1] & b[{0}]", lambda a, b: (a & ~b) >> 1 == 2 or a >> 2 & b),
        ('bool(a & "101") ^ true', lambda a, b: not a & 5),
        ("a < 2.5 || b >= 6.0", lambda a, b: a < 3 or b > 5),
        ("a < 4294967295 && 3 <= b", lambda a, b: b >= 3),
        ("b != 0 && a / b == 2", lambda a, b: b and a // b == 2),
        ("a / b == 7 && a % b == 3", lambda a, b: (a, b) == (3, 0)),
    ],
)
def test_operators_precedence_and_widths(test, holds):
    body = f"if ({test}) x q[6]; d[0] = measure q[6];"
    assert_sets_d(VERSION_3 + RANDOM_BITS + body, lambda a, b: bool(holds(a, b)))


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("d = (a + b);", lambda a, b: a + b),
        ("d = ((a - b) << 1);", lambda a, b: (a - b) * 2),
        ("d = (a * b);", lambda a, b: a * b),
        ("d = (a ** b);", lambda a, b: a**b),
        ("d = ((~a) ^ (-b));", lambda a, b: ~a ^ -b),
        ("d = (a >> b);", lambda a, b: a >> b),
        ("d = (a / (b | 1));", lambda a, b: a // (b | 1)),
        ("d = 21; d[0] = ((~a[0]) | b[1]);", lambda a, b: 20 + (~a & 1 | b >> 1 & 1)),
        ("d[0] = (a + b); d[1] = (a == b);", lambda a, b: (a + b) % 2 + 2 * (a == b)),
        ("d[4] = (a[0] ^ b[0]); if(d[4]==1) d[0] = 1;", lambda a, b: 17 * ((a ^ b) & 1)),
        ("d = b; if(a<=2) d = a; if(a>6) d = 0;", lambda a, b: a if a <= 2 else 0 if a > 6 else b),
        ("if(a==2^2) d = 1;", lambda a, b: a == 4),
    ],
)
def test_what_pytket_adds_to_version_2(body, value):
    assert_sets_d(VERSION_2 + RANDOM_BITS + body, value)


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("d = a + b;", lambda a, b: (a + b) % 8),
        ("d = a; d[0:2] = d[{2, 0, 1}];", lambda a, b: (2 * a + a // 4) % 8),
        ("d = 1; d <<= a; d ^= b; d += 3;", lambda a, b: (1 << a ^ b) + 3),
        ("d[a] = b;", lambda a, b: bool(b) << a),
        ("int n; for i in [0:2] n -= a[i] + b[i]; d = n;", lambda a, b: -a.bit_count() - b.bit_count()),
        ("int n = -1; if (a > b) n = 1 << 70; d[0] = n > 9; d[1] = n == -1;", lambda a, b: 1 + (a <= b)),
        ("uint[2] n = a; { uint[4] n = b; d = n; } d += n;", lambda a, b: b + a % 4),
        ("for i in [0:2] { bool seen; if (a[i]) seen = true; d[i] = seen; }", lambda a, b: a),
        (
            "switch (int(a) - 1) { case -1, 2 { d = b; } default { d = 9; } }",
            lambda a, b: b if a in (0, 3) else 9,
        ),
        (
            "switch (a) { case 1: case 2: { d = 1; } break; case 4: { d = 2; } }",
            lambda a, b: {1: 1, 2: 1, 4: 2}.get(a, 0),
        ),
    ],
)
def test_assignments_variables_and_switches(body, value):
    assert_sets_d(VERSION_3 + RANDOM_BITS + body, value)


def test_initial_values():
    circuit = loads(
        'qubit q; bit[3] c = "110"; bit e = true; bit[2] f = c[0:1]; if (c == 6) x q; c[0] = measure q;'
    )
    assert probability(circuit, "111101") == 1


def test_a_test_is_made_once_before_its_branch():
    start = "qubit[2] q; bit[3] c; x q[0]; c[0] = measure q[0];"
    branch = "if (c[0] ^ c[1]) { c[1] = measure q[0]; x q[1]; } else { reset q[1]; } c[2] = measure q[1];"
    assert probability(loads(start + branch), "111") == 1


def test_a_test_of_bits_read_from_one_qubit():
    text = "qubit[2] q; bit[3] c; h q[0]; c[0] = measure q[0]; c[1] = measure q[0];"
    assert probability(loads(text + "if (c[0] ^ c[1]) x q[1]; c[2] = measure q[1];"), {2: 0}) == 1


def test_simple_tests_stay_conditioned_gates():
    circuit = loads("qubit q; bit[2] c; if (bool(c)) x q; if (c[1] & ~c[0]) t q; if (c < 1) x q;")
    never_zero, zero = Conditioned([0, 1], [0, 0], [], [NOT(0)]), Conditioned([0, 1], [0, 0], [NOT(0)])
    assert circuit.gates == [never_zero, Conditioned([1, 0], [1, 0], [T(0)]), zero]


@pytest.mark.parametrize("operand", ["c", "c[0]", "c[2]", "c[3]", "e", "e[0]", "one", "none", "both", "q"])
@pytest.mark.parametrize("comparison", ["", "==0", " == 1", "==5", "==8"])
def test_the_fast_path_for_plain_tests_changes_nothing(operand, comparison):
    def outcome(test):
        declarations = "qubit q; bit e; bit[3] c; bit[1] one; bit[0] none; let both = c[2] ++ e;"
        try:
            return loads(f"{declarations} if ({test}) x q; else t q;").gates
        except ParseError as error:
            return str(error)

    assert outcome(operand + comparison) == outcome(f"({operand}{comparison})")


def test_a_test_of_a_loop_variable_is_decided_while_reading():
    assert loads("qubit[2] q; for i in [0:1] if (i < 1) x q[i + 1]; else t q[i];").gates == [NOT(1), T(1)]


def test_inputs_inside_a_general_branch():
    text = "input float a; qubit q; bit[2] c = 1; if (c[0] ^ c[1]) rx(a) q; c[1] = measure q;"
    circuit, values = loads(text), {"a": math.pi / 2}
    for form in (circuit, loads(to_qasm(circuit))):
        assert probability(form, "11", parameters=values) == Fraction(1, 2)
    assert probability(loads(to_qasm(circuit, parameters=values)), "11") == Fraction(1, 2)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("h q[0]; bool m = measure q[0]; if (m) x q[1];", {"00": 0.5, "11": 0.5}),
        ("h q[0]; bool m = measure q[0]; h q[0];", {"00": 0.5, "10": 0.5}),
        ("x q; bool m = measure q[0]; x q[0]; m = measure q[0]; if (m) x q[1];", {"01": 1}),
        (
            "h q[0]; uint[2] m = measure q; if (m == 1) m[0] = measure q[1]; if (m) x q[1];",
            {"00": 0.5, "10": 0.5},
        ),
        (
            "h q[0]; bool m = true; bool k = measure q[0]; if (k) m = measure q[1]; if (m) x q[1];",
            {"01": 0.5, "10": 0.5},
        ),
    ],
)
def test_a_measurement_into_a_variable_is_no_part_of_the_outcome(body, expected):
    circuit = loads("qubit[2] q;" + body)
    for form in (circuit, loads(to_qasm(circuit))):
        assert {bits: float(probability(form, bits)) for bits in expected} == expected
        assert set(sample(form, 100, seed=0)) == set(expected)
    with pytest.raises(UnsupportedError, match="into a variable"):
        amplitude(circuit, "00")


def test_variables_alone_leave_a_circuit_unitary():
    assert amplitude(loads("qubit q; int n = 3; n += 1; x q;"), "1") == 1


def test_verify_does_not_overlook_an_assignment():
    text = "qubit q; bit c; c = measure q;"
    with pytest.raises(UnsupportedError, match="computes with classical bits"):
        verify(loads(text + "c = !c;"), loads(text))


WIDE = {
    "c < 1000000": (64, lambda c: c < 1000000, Fraction(1000000, 2**64)),
    "c != 0": (64, bool, 1 - Fraction(1, 2**64)),
    "c[0:31] == c[32:63]": (64, lambda c: c >> 32 == c % 2**32, Fraction(1, 2**32)),
    "c[0:31] < c[32:63]": (64, lambda c: c % 2**32 < c >> 32, (1 - Fraction(1, 2**32)) / 2),
    " ^ ".join(f"c[{i}]" for i in range(100)): (100, lambda c: c.bit_count() % 2, Fraction(1, 2)),
    " || ".join(f"c[{i}]" for i in range(40)): (40, bool, 1 - Fraction(1, 2**40)),
}


@pytest.mark.parametrize("test", WIDE, ids=lambda test: test[:20])
def test_wide_registers(test):
    width, holds, chance = WIDE[test]
    declarations = f"qubit[{width}] q; qubit r; bit[{width}] c; bit out;"
    body = f"c = measure q; if ({test}) x r; out = measure r;"
    circuit, rng = loads(declarations + body, limits=Limits(gates=400)), random.Random(0)
    for number in (0, 999999, 1000000, 5 << 32 | 5, rng.getrandbits(width)):
        bits = spelt(number, width)
        assert probability(circuit, bits + str(int(holds(number))), bits + "0") == 1
    uniform = loads(declarations + "h q;" + body)
    assert float(probability(uniform, {width: 1}, timeout=30)) == pytest.approx(
        float(chance), rel=1e-9, abs=0
    )
    for bits in sample(uniform, 20, seed=0, timeout=30):
        assert bits[-1] == str(int(holds(int(bits[-2::-1], 2))))


def test_a_long_chain_needs_no_recursion():
    test = " ^ ".join(f"c[{i}] & c[{i + 1}]" for i in range(2000))
    circuit = loads(f"qubit q; bit[2001] c; if ({test}) x q;")
    assert loads(to_qasm(circuit)).gates == pickle.loads(pickle.dumps(circuit)).gates == circuit.gates


def test_general_tests_and_assignments_as_gates():
    def gates(first, second, qubit, name):
        test = f"if (c[{first}] ^ c[{second}]) {name} q[{qubit}]; c[{first}] = !c[{second}];"
        return loads("qubit[2] q; bit[3] c;" + test).gates

    branch, store = gates(0, 1, 0, "t")
    assert [gate.reposition([1, 0], [2, 0, 1]) for gate in (branch, store)] == gates(2, 0, 1, "t")
    assert branch.to_adjoint().gates == (T(0, adjoint=True),) and branch.to_adjoint().test == branch.test
    assert branch.copy() == branch != gates(0, 2, 0, "t")[0] and branch.copy().gates[0] is not branch.gates[0]
    assert (
        str([branch, store])
        == "[IfElse(test=c[0] ^ c[1], gates=(T(0),), otherwise=()), Store(c[0] := !c[1])]"
    )
    assert branch.tcount() == 1 and branch.to_basic_gates() == [branch]
    for refused in (store.to_adjoint, store.to_qasm, branch.to_qasm):
        with pytest.raises(UnsupportedError):
            refused()


def test_a_conditioned_gate_pickled_by_an_earlier_release():
    stored = (
        b"cpzxsum.conversion.gates\nConditioned\n)\x81(dVbits\n(I0\ntsVvalues\n(I0\ntsVgates\n"
        b"(cpyzx.circuit.gates\nHAD\n)\x81(dVtarget\nI0\nsbtsVotherwise\n(tsb."
    )
    circuit = loads("qubit q; bit c;")
    circuit.gates = [pickle.loads(stored), Measurement(0, 0)]
    assert probability(circuit, "1") == Fraction(1, 2) == pytest.approx(distribution(circuit)["1"])


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("while (a[0]) x q;", "while loop"),
        ("input float t0; if (a > t0) x q;", "run-time input"),
        ("d = RNGnum();", "function 'RNGnum'"),
        ("d = JOB_shotnum;", "no classical register 'JOB_shotnum'"),
        ("if (a == -1) x q;", "negative number"),
        ("if (int[3](a) == 7) x q;", "has a sign"),
        ("if (a / 0) x q;", "divides by zero"),
        ("if (a << -1) x q;", "negative"),
        ("if (a & 1.5) x q;", "float"),
        ("if (a[3]) x q;", "outside"),
        ("if (a ++ b) x q;", "Expected"),
        ("a = 8;", "does not fit"),
        ("a[{0, 0}] = 1;", "same bit twice"),
        ("int m = measure q[0];", "straight into fixed bits"),
        ("int n = 1; x q[n];", "only in tests and assignments"),
        ("{ int n; } n = 1;", "'n' is unknown"),
        ("int n; bool n;", "declared twice"),
        ("gate g r { a = 1; }", "only on its own qubits"),
        ("switch (a) { case 1 {} case 0, 1 {} }", "label '1' twice"),
        ("switch (a) { case b {} }", "depends on bits"),
        ("switch (a) { case 0: {} case 1: {} }", "falls through"),
        ("bit[9999] w; if (w * w == 1) x q;", r"Limits\(gates"),
        ("bit[64] w; if (1 << w) x q;", r"Limits\(number_bits"),
        ("bit[64] w; if (float(w) * 2.0 > 1.0) x q;", "possible values"),
        ("if (" + "(" * 200 + "a" + ")" * 200 + ") x q;", r"Limits\(nesting"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(body, cause):
    with pytest.raises(ParseError, match=f"line 2: .*{cause}"):
        loads(f"{VERSION_3}\n{body}")
