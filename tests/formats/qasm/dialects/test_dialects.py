"""Which tool's names hold in a file, and the statements that only one tool writes."""

import cmath
import math

import numpy as np
import pytest
from circuit_oracle import distribution, statevector, unitary
from numpy.testing import assert_allclose
from pyzx.circuit.gates import CNOT, CZ, HAD, NOT, Measurement, Reset, Z

import pzxsum
from pzxsum.circuits.gates import MultiControlledX
from pzxsum.errors import ParseError
from pzxsum.formats import load, loads

QELIB = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\n'
HQSLIB = QELIB.replace("qelib1", "hqslib1")
STDGATES = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\n'
BRAKET = "OPENQASM 3.0;\n\nqubit[2] q;\n"


@pytest.mark.parametrize(
    "text",
    [
        BRAKET + "x q[0]; cnot q[0], q[1];",
        "qubit[2] q; v q[0]; v q[0]; cnot q[0], q[1];",
        HQSLIB + "U1q(pi,0) q[0]; cx q[0],q[1];",
        QELIB + "x q[0]; iswap q[0], q[1]; mcx q[1], q[0];",
        STDGATES + "x q[1]; iswap q[0], q[1]; mcx q[0], q[1];",
    ],
)
def test_each_tools_own_names(text):
    assert distribution(loads(text)) == pytest.approx({"11": 1})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (QELIB + "v q[0];", "Braket's gate"),
        (STDGATES + "gpi(0.25) q[0];", "Braket's gate"),
        (BRAKET + 'i q[0]; v q[0]; include "stdgates.inc"; v q[0];', "Braket's gate"),
        (QELIB + "U1q(pi,0) q[0];", 'include "hqslib1.inc"'),
        (QELIB + "opaque U1q(a, b) w; U1q(pi,0) q[0];", "opaque"),
        (QELIB + "opaque iswap(a) v, w; iswap(1) q[0], q[1];", "opaque"),
        (STDGATES + "id q[0], q[1];", "takes 1 qubit"),
        (QELIB + "mcx;", "takes 1 qubit"),
    ],
)
def test_no_name_takes_another_tools_meaning(text, cause):
    with pytest.raises(ParseError, match=cause):
        loads(text)


def test_a_definition_wins():
    assert loads(BRAKET + "gate v w { h w; } v q[0]; gate mcx a { x a; } mcx q[1];").gates == [HAD(0), NOT(1)]
    text = 'OPENQASM 2.0; gate ZZ a { h a; } include "hqslib1.inc"; qreg q[1]; ZZ q[0];'
    assert loads(text).gates == [HAD(0)]


def test_an_include_beside_the_circuit_is_read(tmp_path):
    (tmp_path / "a.qasm").write_text(HQSLIB + "mine q[0]; U1q(pi, 0) q[1];")
    (tmp_path / "hqslib1.inc").write_text("opaque U1q(a, b) w; gate mine() w { U1q(pi, pi/2) w; }")
    assert_allclose(statevector(load(tmp_path / "a.qasm")), [0, 0, 0, -1j], atol=1e-15)


def test_any_number_of_controls():
    wires = ", ".join(f"q[{qubit}]" for qubit in range(40))
    for declaration in ("", f"opaque mcx {', '.join(f'w{place}' for place in range(40))};"):
        assert loads(f"qreg q[40]; {declaration} mcx {wires};").gates == [MultiControlledX(range(39), 39)]
    text = "qubit[4] q; gate g a, b { mcx a, b; } g q[1], q[0]; negctrl @ mcx q[3], q[0], q[1], q[2];"
    assert loads(text).gates == [CNOT(1, 0), MultiControlledX([3, 0, 1], 2, [0, 1, 1])]


@pytest.mark.parametrize(
    ("text", "radians"),
    [
        (QELIB + "gphase(0.3) ;", -0.3),
        (QELIB + "gphase(0.3) q[0],q[1]; id q[0],q[1]; id ;", -0.3),
        (QELIB + "gphase(0.3) q;", -0.3),
        (QELIB + "gate gphase(a) w { x w; u1(a) w; x w; } gphase(0.3) q[0];", 0.3),
        (STDGATES + "gphase(0.3);", 0.3),
        (BRAKET + "gphase(0.3);", 0.3),
        (BRAKET + "negctrl @ gphase(0.3) q[0]; ctrl @ gphase(1) q[1];", 0.3),
        ("qubit q; gphase(0.3);", 0.3),
        ("qreg q[1]; gphase(0.3);", 0.3),
        (STDGATES + "gate global_phase(p0) { gphase(p0); } global_phase(0.3) ; gate none { } none;", 0.3),
    ],
)
def test_the_sign_of_gphase(text, radians):
    assert statevector(loads(text))[0] == pytest.approx(cmath.exp(1j * radians))


def test_gphase_is_refused_where_the_version_is_in_doubt():
    with pytest.raises(ParseError, match="sign of gphase"):
        loads('include "qelib1.inc"; qreg q[1]; gphase(0.3);')


def test_pragmas_that_change_nothing():
    circuit = loads("""OPENQASM 3.0;
        bit[1] b;
        #pragma braket verbatim
        box{
        cz $1, $2;
        }
        #pragma braket result amplitude "00", "11"
        #pragma braket result expectation hermitian([[1+0im, 1im], [-0-1im, 0im]]) $1 @ z($4)
        b[0] = measure $1;
        pragma braket result state_vector""")
    assert (circuit.qubits, circuit.gates) == (5, [CZ(1, 2), Measurement(1, 0)])


def test_a_unitary_pragma():
    matrix = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4, 2)) @ [1, 1j])[0]
    rows = ", ".join(f"[{', '.join(f'{entry.real} {entry.imag:+}im' for entry in row)}]" for row in matrix)
    circuit = loads(BRAKET + f"box {{\n#pragma braket unitary([{rows}]) q[1], q[0]\n}}\nswap q[0], q[1];")
    assert_allclose(unitary(circuit), matrix[:, [0, 2, 1, 3]], atol=1e-12)
    assert_allclose(
        unitary(loads("qubit[1] q;\n#pragma braket unitary([[0, -1.0im], [1im, 0]]) q")),
        [[0, -1j], [1j, 0]],
        atol=1e-15,
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("#pragma braket noise kraus([[1, 0], [0, 1]]) q[0]", "noise pragma 'kraus'"),
        ("#pragma braket shuffle q[0]", "pragma 'shuffle'"),
        ("#pragma vendor thing", "pragma 'vendor'"),
        ("#pragma braket verbatim x q[0];", "end of the pragma's line"),
        ("#pragma braket unitary([[1, 0], [0, 2]]) q[0]", "not unitary"),
        ("#pragma braket unitary([[1, 0], [0]]) q[0]", "2 rows of 2"),
        ("#pragma braket unitary([[1, 0], [0, 1]]) q", "cannot act on 2"),
        ("#pragma braket unitary([[1, 0], [0, 1e999]]) q[0]", "too large"),
        ("#pragma braket unitary([[1, 0], [0, 1]]) q[0] x q[1];", "end of the pragma's line"),
        ("cal { }", "Pulse-level"),
    ],
)
def test_other_pragmas_are_refused_by_name(line, cause):
    with pytest.raises(ParseError, match=f"line 4: .*{cause}"):
        loads(BRAKET + line + "\nx q[0];")


def test_qiskits_annotated_boxes():
    assert loads(STDGATES + "@twirl\n@note a, b\nbox[3.0ns] {\n x q[0];\n}").gates == [NOT(0)]


def test_pytkets_barriers_and_free_symbols():
    circuit = loads(
        QELIB + "creg c[1]; barrier q[0],c[0]; x q[0]; u3(0.0*pi,(2*a)*pi,(sin(b)**2 + 1.e-1)*pi) q[0];"
    )
    found = pzxsum.amplitude(circuit, "10", parameters={"a": 0.3, "b": 2})
    assert complex(found) == pytest.approx(cmath.exp(1j * math.pi * (0.7 + math.sin(2) ** 2)))


@pytest.mark.parametrize(
    "arguments", ["0.9+0.3j, 1", "(1+0j), 1", "XYZ, 1", "+, 1", "[[ True  True]\n [0.-0.4j, 1]], 1"]
)
def test_what_qiskit_passes_for_a_parameter_that_is_not_used(arguments):
    text = (
        QELIB
        + f"gate g(a, b) w {{ u1(b*pi) w; }} gate f(a) w {{ g(a, 1) w; }} g({arguments}) q[0]; f(r) q[1];"
    )
    assert loads(text).gates == [Z(0), Z(1)]


@pytest.mark.parametrize("arguments", ["1, XYZ", ", 1", "1", "[1, 1", "1], 1", "1, 1, 1"])
def test_the_other_arguments_are_still_checked(arguments):
    with pytest.raises(ParseError, match="line 4"):
        loads(QELIB + f"gate g(a, b) w {{ u1(b) w; }} g({arguments}) q[0];")


def test_qiskits_initialize_resets_in_its_definition():
    definitions = STDGATES + "gate initialize(p) w { reset w; x w; } gate outer w { initialize(1) w; }"
    assert loads(definitions + "outer q[1];").gates == [Reset(1), NOT(1)]
    for call in ("ctrl @ outer q[0], q[1];", "inv @ initialize(1) q[0];", "gate g w { pow(2) @ outer w; }"):
        with pytest.raises(ParseError, match="resets a qubit"):
            loads(definitions + call)


def test_brakets_feed_forward():
    body = "rx(1) q[0]; measure_ff(3) q[0]; cc_prx(2, 0.2, 3) q[1]; cc_prx(pi, 0, 3) q[0];"
    expected = math.sin(0.5) ** 2 * math.sin(1) ** 2
    assert float(pzxsum.probability(loads(BRAKET + body), "01")) == pytest.approx(expected)
    measured = loads(BRAKET + "bit[1] b;" + body + "b[0] = measure q[1];")
    assert float(pzxsum.probability(measured, "1")) == pytest.approx(expected)
    for bad, cause in [
        ("cc_prx(1, 2, 4) q[1];", "Nothing is measured"),
        ("measure_ff q[0];", "feedback key"),
    ]:
        with pytest.raises(ParseError, match=cause):
            loads(BRAKET + body + bad)
