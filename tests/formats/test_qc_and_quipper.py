from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import pyzx
from circuit_oracle import distribution, unitary
from numpy.testing import assert_allclose
from pyzx.circuit.gates import CCZ, CNOT, CZ, HAD, NOT, SWAP, S, T, Tofolli, XPhase, Z, ZPhase
from versions import needs

from pzxsum.circuits.gates import MultiControlledPhase, MultiControlledX
from pzxsum.errors import ParseError
from pzxsum.formats import load, loads

WIRES = "0:Qbit, 1:Qbit, 2:Qbit"


def qc(body, header=".v a b c 0"):
    return loads(f"# a title\n{header}\n\nBEGIN\n{body}\nEND\n# the end")


def quipper(body, outputs=WIRES):
    return loads(f"Inputs: {WIRES}\n{body}\nOutputs: {outputs}")


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("H a; X b # both\nP c\nS* c\nT* 0", [HAD(0), NOT(1), S(2), S(2, adjoint=True), T(3, adjoint=True)]),
        ("Z a\nZ a b\nZ a b c\nZd c b a\ncz 0 a", [Z(0), CZ(0, 1), CCZ(0, 1, 2), CCZ(0, 1, 2), CZ(3, 0)]),
        (
            "tof a\ncnot b a\nTof a b c\nt2 c,a\nswap a 0",
            [NOT(0), CNOT(1, 0), Tofolli(0, 1, 2), CNOT(2, 0), SWAP(0, 3)],
        ),
        (
            "tof a b' 0 c\nZ a b c 0",
            [MultiControlledX([0, 1, 3], 2, [1, 0, 1]), MultiControlledPhase(range(4))],
        ),
        ("Z a b a\nZd b b b\ntof a a b\ntof a a' b", [CZ(1, 0), Z(1), CNOT(0, 1)]),
        ("f4 a a b c", [CNOT(2, 1), Tofolli(0, 1, 2), CNOT(2, 1)]),
        ("f3 a b c", [CNOT(2, 1), Tofolli(0, 1, 2), CNOT(2, 1)]),
        ("T^2 a\nH^0 a", [T(0), T(0)]),
        ("Rz(3pi/2^3) a\nRx(-pi/2) b", [ZPhase(0, Fraction(3, 8)), XPhase(1, Fraction(-1, 2))]),
    ],
)
def test_qc_gates(body, gates):
    assert qc(body).gates == gates


def test_qc_gates_that_recur():
    gates = qc("tof a b\ntof b c\ntof b' c\ntof^2 c a\ntof c a # b\ntof c a; H a").gates
    assert gates == [CNOT(0, 1), CNOT(1, 2), MultiControlledX([1], 2, [0]), *[CNOT(2, 0)] * 4, HAD(0)]
    with pytest.raises(ParseError, match="line 6: .*twice"):
        qc("tof a b\ntof a a")


@pytest.mark.parametrize("name", ["Z", "tof"])
@pytest.mark.parametrize("width", [2, 3, 4])
def test_qc_gates_with_repeated_wires(name, width):
    # The first line, twice, is the identity. It puts the name on the fast path.
    primer = f"{name} {' '.join('abc'[:width])}\n" * 2
    for *controls, target in product(*[["a", "b", "c", "a'", "b'"]] * (width - 1), "ab"):
        line = f"{name} {' '.join(controls)} {target}"
        if name == "tof" and target in "".join(controls):
            with pytest.raises(ParseError, match="line 7: .*twice"):
                qc(primer + line, ".v a b c")
            continue
        expected = np.zeros((8, 8))
        for column, bits in enumerate(product((0, 1), repeat=3)):
            fires = all(bits["abc".index(wire[0])] != wire.endswith("'") for wire in controls)
            mask = fires * (4 >> "abc".index(target))
            if name == "Z":
                expected[column, column] = -1 if column & mask else 1
            else:
                expected[column ^ mask, column] = 1
        circuit = qc(primer + line, ".v a b c")
        assert_allclose(unitary(circuit), expected, atol=1e-15, err_msg=line)
        assert circuit.gates[2:] == qc(line, ".v a b c").gates


def test_qc_subcircuits_on_repeated_wires():
    header = ".v a b\nBEGIN sign(x y)\nZ x y b\nEND\nBEGIN add(x y)\ntof x y\nEND"
    assert qc("sign a a\nsign b b", header).gates == [CZ(0, 1), Z(1)]
    with pytest.raises(ParseError, match="line 7: .*twice"):
        qc("add a a", header)


def test_quipper_gates_need_open_wires():
    line = 'QGate["not"](0) with controls=[+1,+2]\n'
    assert quipper(line * 2).gates == [Tofolli(1, 2, 0)] * 2
    with pytest.raises(ParseError, match="line 4: Wire 0 is not open"):
        quipper(line + "QTerm0(0)\n" + line)


def test_qc_y_is_the_pauli_matrix():
    assert_allclose(unitary(qc("Y a", ".v a")), [[0, -1j], [1j, 0]], atol=1e-15)


def test_qc_headers():
    circuit = qc("", ".v a b c\n\n.i b\n.o c\n.c 0 1")
    assert (circuit.qubits, circuit.ancillas, circuit.gates) == (3, (0, 2), [NOT(2)])
    assert (qc("").ancillas, qc("", ".v a\n.i").ancillas) == ((), (0,))


def test_qc_subcircuits():
    circuit = qc("pair^2 b a", ".v a b c\nBEGIN pair(a x)\ntof a x\nH c\nEND")
    assert circuit.gates == [CNOT(1, 0), HAD(2)] * 2


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("tof a b a", "same wire twice"),
        ("tof a' a", "same wire twice"),
        ("swap a a", "same wire twice"),
        ("f3 a a b", "same wire twice"),
        ("H d", "'d' is not declared"),
        ("tof a b'", "not declared"),
        ("H a b", "cannot act on 2"),
        ("t3 a b", "cannot act on 2"),
        ("tof", "cannot act on 0"),
        ("Q a", "'Q' is unknown"),
        ("Rz a", "takes an angle"),
        ("T^99999999999 a", "Limits"),
    ],
)
def test_qc_errors(body, cause):
    with pytest.raises(ParseError, match=f"line 5: .*{cause}"):
        qc(body)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (".v a\nBEGIN\nH a", "cut off"),
        (".v a a\nBEGIN\nEND", "repeats a wire"),
        (".v a\n.i b\nBEGIN\nEND", "not declared"),
        (".v a\nBEGIN\nEND\nH a", "line 4"),
        (".v a\nBEGIN\nEND\nBEGIN\nEND", "twice"),
        (".v a b\n.i\n.c 1\nBEGIN\nEND", "each wire"),
    ],
)
def test_malformed_qc_files(text, cause):
    with pytest.raises(ParseError, match=cause):
        loads(text)


def test_feynmans_files_agree_with_pyzx(shared):
    paths = sorted((shared / "files" / "feynman").glob("*.qc"))
    assert paths
    for path in paths:
        lines = [line for line in path.read_text().replace("Zd", "Z").splitlines() if line.strip()]
        expected, circuit = pyzx.Circuit.from_qc("\n".join(lines)), load(path)
        assert (circuit.qubits, circuit.gates) == (expected.qubits, expected.gates), path.name
    assert load(shared / "files" / "feynman" / "tof_3.qc").ancillas == (4,)


def test_quipper_files_agree_with_pyzx(shared):
    for name in ("QFT8_before", "QFT8_after", "tof_3_before", "tof_3_after_heavy"):
        path = shared / "files" / "pyzx" / name
        assert_allclose(unitary(load(path)), unitary(pyzx.Circuit.load(str(path))), atol=1e-12)
    assert {
        gate.phase.denominator for gate in load(path.with_name("QFT8_before")).gates if hasattr(gate, "phase")
    } == {2**power for power in range(2, 9)}


@needs("pyzx", "0.10.8")  # Older ones write YPhase without its angle.
def test_quipper_that_pyzx_writes():
    circuit = pyzx.generate.CNOT_HAD_PHASE_circuit(3, 20, seed=1)
    for gate in ("XPhase", "YPhase", "ZPhase"):
        circuit.add_gate(gate, 1, Fraction(2, 7))
    circuit.add_gates("Y S Z NOT", 0)
    circuit.add_gate("TOF", 2, 0, 1)
    assert_allclose(unitary(loads(circuit.to_quipper())), unitary(circuit), atol=1e-12)


@pytest.mark.parametrize(
    ("line", "qasm"),
    [
        ('QGate["H"](0) with controls=[-2,+1] with nocontrol', "negctrl @ ch q[2], q[1], q[0];"),
        ('QGate["S"]*(1) with controls=[+0]', "cp(-pi/2) q[0], q[1];"),
        ('QGate["swap"](0,2)', "swap q[0], q[2];"),
        ('QRot["exp(-i%Z)",0.3]*(1) with controls=[+2]', "crz(-0.6) q[2], q[1];"),
        ('QRot["R(2pi/%)",8.0](0) with controls=[+1]', "cp(pi/4) q[1], q[0];"),
    ],
)
def test_quipper_that_pyzx_misreads_or_refuses(line, qasm):
    assert_allclose(unitary(quipper(line)), unitary(loads("qubit[3] q;" + qasm)), atol=1e-12)


def test_quipper_ancillas_and_measurements():
    body = 'QInit1(7)\nQGate["not"](2) with controls=[+7]\nQTerm1(7)\nQInit0(7)\nQMeas(7)\nQMeas(2)'
    circuit = quipper(body + '\nQGate["H"](0) with controls=[+2]\nQMeas(0)', "0:Cbit, 1:Qbit, 2:Cbit, 7:Cbit")
    assert (circuit.qubits, circuit.ancillas) == (4, (3,))
    assert distribution(circuit) == pytest.approx({"010": 0.5, "110": 0.5})


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('QGate["W"](0,1)', "'W'"),
        ('QGate["H"](3)', "not open"),
        ('QGate["swap"](0)', "on 1 wire"),
        ('QGate["Z"](0) with controls=[+1,+1]', "same qubit twice"),
        ('QGate["not"](0) with controls=[+0]', "same qubit twice"),
        ('QRot["exp(-i%Z)",nan](0)', "malformed"),
        ("QDiscard(0)", "QDiscard"),
        ("QInit0(0)", "cannot be opened"),
        ('Subroutine["f", shape "Q"] (0) -> (0)', "subroutine"),
        ("Outputs: 0:Qbit", "not the wires that are open"),
    ],
)
def test_quipper_errors(line, cause):
    with pytest.raises(ParseError, match=f"line 2: .*{cause}"):
        quipper(line)


def test_quipper_that_is_cut_off():
    with pytest.raises(ParseError, match="cut off"):
        loads(f'Inputs: {WIRES}\nQGate["H"](0)')
