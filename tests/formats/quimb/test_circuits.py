"""quimb's circuits as sources, against quimb's own matrices and states."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import quimb
import quimb.tensor as qtn
from numpy.testing import assert_allclose
from quimb.tensor import circuit as registry

import pzxsum
from pzxsum import InputError, UnsupportedError, to_matrix

LABELS = sorted(registry.ALL_GATES)
PARAMETER_COUNTS = {"U2": 2, "CU2": 2, "U3": 3, "CU3": 3, "FSIM": 2, "FS": 2, "FSIMG": 5, "SU4": 15}
PARAMETER_COUNTS |= {"GIVENS2": 2, "XXPLUSYY": 2, "XXMINUSYY": 2}
KINDS = ["Circuit", "CircuitDense", "CircuitMPS", "CircuitPermMPS"]


def embedded(gate, width):
    """The gate's matrix on all qubits, from its own array."""
    controls, matrix = gate.controls or (), np.eye(1 << width, dtype=complex).reshape((2,) * width + (-1,))
    own = np.asarray(getattr(gate.array, "data", gate.array) if gate.parametrize else gate.array)
    size, order = 1 << len(gate.qubits), (*controls, *gate.qubits)
    moved = np.moveaxis(matrix, order, range(len(order)))
    block = moved[(1,) * len(controls)]
    block[...] = (own.reshape(size, size) @ block.reshape(size, -1)).reshape(block.shape)
    return matrix.reshape(1 << width, -1)


def with_gate(label, angles, controls=None, **options):
    count = PARAMETER_COUNTS.get(label, int(label in registry.PARAM_GATES))
    circuit = qtn.Circuit(4)
    qubits = (2, 0, 3)[: registry.GATE_SIZE[label]]
    circuit.apply_gate(label, *angles[:count], *qubits, controls=controls, **options)
    return circuit


def scrambled(kind, **options):
    circuit = getattr(qtn, kind)(4, **options)
    gates = [("H", 0), ("CX", 0, 3), ("RY", 0.4, 1), ("FSIM", 0.3, 0.9, 3, 1), ("T", 3), ("CRX", 1.1, 2, 0)]
    circuit.apply_gates([*gates, ("H", 2), ("CZ", 2, 1), ("X_1_2", 1), ("ISWAP", 0, 3)])
    return circuit


def state(source):
    return np.array([complex(value) for value in pzxsum.amplitudes(source, [f"{i:04b}" for i in range(16)])])


@pytest.mark.parametrize("controls", [None, (1,)])
@pytest.mark.parametrize("label", LABELS)
def test_every_gate(label, controls):
    rng = np.random.default_rng(LABELS.index(label))
    circuit = with_gate(label, rng.uniform(-9, 9, 15), controls)
    assert_allclose(to_matrix(circuit), embedded(circuit.gates[0], 4), atol=1e-12)
    exact = with_gate(label, rng.integers(-16, 16, 15) * math.pi / 4, controls)
    ps = pzxsum.from_circuit(exact)
    assert ps.scalar.is_exact
    assert_allclose(to_matrix(ps), embedded(exact.gates[0], 4), atol=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_circuit(kind):
    expected = np.ravel(scrambled("Circuit").to_dense())
    assert_allclose(state(scrambled(kind)), expected, atol=1e-12)
    assert pzxsum.verify(scrambled(kind), scrambled("Circuit"), up_to_global_phase=False).equivalent


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("CircuitMPS", {"max_bond": 1}),
        ("Circuit", {"tag_gate_numbers": False}),
        ("Circuit", {"gate_contract": True}),
        ("Circuit", {"psi0": qtn.MPS_computational_state("0000"), "psi0_tag": "START"}),
    ],
)
def test_options_of_the_simulation_change_nothing(kind, options):
    assert_allclose(to_matrix(scrambled(kind, **options)), to_matrix(scrambled("Circuit")), atol=1e-12)


def test_a_state_that_quimb_has_moved_about_is_still_recognised():
    circuit = scrambled("CircuitMPS")
    circuit.local_expectation(quimb.pauli("Z"), 0)
    circuit._psi.right_canonize()
    assert_allclose(state(circuit), np.ravel(circuit.to_dense()), atol=1e-7)


@pytest.mark.parametrize("width", [1, 2, 3])
def test_raw_matrices_are_inexact(width):
    circuit = qtn.Circuit(4)
    circuit.h(1)
    circuit.apply_gate_raw(quimb.rand_uni(1 << width), (3, 0, 2)[:width], controls=(1,))
    assert_allclose(
        to_matrix(circuit), embedded(circuit.gates[1], 4) @ embedded(circuit.gates[0], 4), atol=1e-12
    )
    assert_allclose(state(circuit), np.ravel(circuit.to_dense()), atol=1e-12)
    assert not pzxsum.from_circuit(circuit).scalar.is_exact


def test_parametrised_gates_have_their_latest_values():
    circuit = with_gate("FSIM", [0.1, 0.2], parametrize=True)
    circuit.set_params({0: np.array([0.7, -1.3])})
    assert_allclose(to_matrix(circuit), embedded(with_gate("FSIM", [0.7, -1.3]).gates[0], 4), atol=1e-12)


@pytest.mark.skipif(not hasattr(qtn.Circuit, "named_params"), reason="needs quimb's named parameters")
def test_named_parameters_are_bound_in_radians():
    text = 'OPENQASM 3.0;\ninclude "stdgates.inc";\ninput float a;\nqubit[1] q;\nrz(2*a) q[0];\n'
    circuit = qtn.Circuit.from_openqasm3_str(text)
    assert complex(pzxsum.amplitude(circuit, "0", parameters={"a": 0.5})) == pytest.approx(np.exp(-0.5j))
    assert np.isnan(circuit.named_params["a"]) and not np.any(circuit.psi["GATE_0"].params == 1)
    with pytest.raises(UnsupportedError, match="'a' has no value"):
        pzxsum.amplitude(circuit, "0")
    circuit.set_params({"a": math.pi / 2})
    assert str(pzxsum.amplitude(circuit, "0")) == "-i"


@pytest.mark.parametrize("label", ["T", "MINE"])
def test_a_gate_that_the_program_registered(label, monkeypatch):
    matrix = np.array([[0.6, 0.8j], [0.8j, 0.6]])
    for table, value in (("CONSTANT_GATES", matrix), ("GATE_SIZE", 1), ("GATE_TAGS", label)):
        monkeypatch.setitem(getattr(registry, table), label, value)
    monkeypatch.setattr(sys.modules[qtn.Gate.__init__.__module__], "ALL_GATES", {*LABELS, label})
    circuit = qtn.Circuit(1)
    circuit.apply_gate(label, 0)
    assert_allclose(to_matrix(circuit), matrix, atol=1e-12)


def test_a_product_psi0_makes_a_state():
    vectors = [[0, 1j], [0.6, -0.8], [-1, 0], np.exp([0.3j, 2j]) / math.sqrt(2)]
    circuit = scrambled("Circuit", psi0=qtn.MPS_product_state([np.array(v, complex) for v in vectors]))
    circuit.swap(0, 2)
    assert_allclose(to_matrix(circuit), circuit.to_dense(), atol=1e-12)
    with pytest.raises(InputError, match="needs 0"):
        pzxsum.amplitude(circuit, "0000", "0000")
    assert pzxsum.probability(qtn.Circuit(psi0=qtn.MPS_computational_state("1+")), "11") == Fraction(1, 2)


@pytest.mark.parametrize(
    ("kind", "psi0"),
    [
        *((kind, qtn.MPS_computational_state("0100")) for kind in KINDS[1:]),
        ("CircuitMPS", -1 * qtn.MPS_computational_state("0000")),
        ("Circuit", with_gate("H", []).psi),
        ("Circuit", qtn.MPS_rand_state(4, 2, seed=1)),
        ("Circuit", 2 * qtn.MPS_computational_state("0000")),
    ],
)
def test_any_other_psi0_is_refused_by_name(kind, psi0):
    with pytest.raises(UnsupportedError, match="psi0"):
        pzxsum.amplitude(scrambled(kind, psi0=psi0), "0000")


def test_gates_that_are_not_unitary_are_refused_by_place():
    circuit = qtn.Circuit(1)
    circuit.h(0)
    circuit.apply_gate_raw(np.diag([1.0, 0.0]), [0])
    with pytest.raises(InputError, match=r"Gate 1 .*raw matrix.*not unitary"):
        pzxsum.reduce(circuit)
    with pytest.raises(InputError, match=r"Gate 0 .*RZ.*not finite"):
        pzxsum.reduce(with_gate("RZ", [math.nan]))


def test_other_sources_do_not_import_quimb():
    program = "import sys, pzxsum, pyzx; pzxsum.to_matrix(pyzx.Circuit(1)); sys.exit('quimb' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
