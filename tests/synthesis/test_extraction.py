"""Sums become circuits of exactly their matrix, or are refused for the right reason."""

import copy
from fractions import Fraction

import numpy as np
import pytest
import pyzx as zx
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford
from sum_oracle import CLIFFORD, CLIFFORD_T, EVERYDAY, brute_force, random_circuit, random_sum

from pzxsum import PathSum, Scalar, from_circuit, from_graph, ket, reduce, to_circuit, variables
from pzxsum.errors import BudgetError, ExtractionError, InputError, NotUnitaryError
from pzxsum.synthesis.extraction import circuits, last_resort
from pzxsum.synthesis.extraction.peeling.both_ends import Peeled
from pzxsum.synthesis.extraction.synthesis import Candidate, Found

x, y, z = variables(3)
TOFFOLI = ("TOF", "CNOT", "NOT")
FAMILIES = {
    "clifford": (CLIFFORD, 5, 60),
    "clifford+t": (CLIFFORD_T, 4, 80),
    "everyday": (EVERYDAY, 4, 30),
    "toffoli": (TOFFOLI, 4, 25),
    "toffoli+h": (("TOF", "HAD", "CNOT", "CCZ"), 4, 30),
    "fredkin": (("CSWAP", "TOF", "CZ", "HAD"), 4, 15),
}


def peel_nothing(monkeypatch):
    monkeypatch.setattr(circuits, "candidates", lambda *_: [])
    monkeypatch.setattr(last_resort, "peel_both_ends", lambda ps, *_: Peeled([], ps, [], False))


def assert_extracts(ps, matrix):
    circuit = to_circuit(copy.copy(ps))  # A copy does not remember where the sum came from.
    assert_allclose(unitary(circuit), matrix, atol=1e-9)
    return circuit


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("rules", ["confluent", "full"])
@pytest.mark.parametrize("basic", [False, True])
def test_reduced_sums_of_circuits(family, rules, basic):
    names, qubits, gates = FAMILIES[family]
    for seed in range(5):
        circuit = random_circuit(seed, qubits, gates, names)
        ps = reduce(from_circuit(circuit.to_basic_gates() if basic else circuit), rules)
        assert from_circuit(assert_extracts(ps, unitary(circuit))).scalar.is_exact == ps.scalar.is_exact


@pytest.mark.parametrize("seed", [8, 57, 69])
def test_toffoli_gates_that_rewriting_has_absorbed(seed):
    circuit = random_circuit(seed, 4, 25, TOFFOLI)
    assert_extracts(reduce(from_circuit(circuit)), unitary(circuit))


def test_pyzx_extracts_what_peeling_leaves(monkeypatch):
    circuit = random_circuit(0, 3, 30, CLIFFORD_T)
    peel_nothing(monkeypatch)
    assert_extracts(reduce(from_circuit(circuit)), unitary(circuit))


@pytest.mark.parametrize("seed", range(5))
def test_a_diagram_that_pyzx_has_simplified(seed):
    circuit = random_circuit(seed, 4, 30, kind="clifford+t")
    g = circuit.to_graph()
    zx.full_reduce(g)
    extracted = assert_extracts(from_graph(g), unitary(circuit))
    assert_allclose(extracted.to_matrix(strategy="naive"), unitary(circuit), atol=1e-9)


def test_a_wide_clifford_circuit():
    circuit = random_circuit(0, 100, 3000, CLIFFORD)
    extracted = to_circuit(copy.copy(reduce(from_circuit(circuit))))
    assert extracted.tcount() == 0
    extracted.gates = [gate for gate in extracted.gates if gate.name != "GlobalPhase"]
    tableaus = [Clifford(QuantumCircuit.from_qasm_str(c.to_qasm())) for c in (circuit, extracted)]
    assert tableaus[0] == tableaus[1]


@pytest.mark.parametrize(
    "ps",
    [
        PathSum.identity(0),
        PathSum(scalar=-1),
        PathSum.identity(2),
        PathSum.swap(),
        PathSum.x(4),
        PathSum.z(3, phase=Fraction(1, 3)),
        PathSum([x, y, z], outputs=[y + 1, x + y * z, z + x + y * z], inputs=[x + y, y + 1, z]),
        PathSum([x], outputs=[x], inputs=[x], scalar=0.6 + 0.8j),
        PathSum([x], outputs=[x], inputs=[x], scalar=(3 + 4 * PathSum(phases={(): 0.5}).scalar) / 5),
    ],
)
def test_sums_written_by_hand(ps):
    assert_extracts(ps, brute_force(ps))


def test_many_controls_stay_one_gate():
    assert [gate.name for gate in to_circuit(PathSum.x(60)).gates] == ["HAD", "MultiControlledPhase", "HAD"]


def test_an_exact_angle_with_a_long_numerator_stays_exact():
    ps = reduce(PathSum.z(phase=Fraction(1, 4)) @ PathSum.z(phase=Fraction(1, 2**70)))
    assert from_circuit(to_circuit(ps)).scalar.is_exact


@pytest.mark.parametrize(
    ("ps", "cause"),
    [
        (ket("0"), "0 inputs and 1 outputs"),
        (PathSum.zero(1, 1), "zero|too few"),
        (PathSum([x], outputs=[x], inputs=[x], scalar=2), "modulus is 4"),
        (PathSum([x], outputs=[x], inputs=[x], scalar=1 + Fraction(1, 2**80)), "modulus"),
        (PathSum([x], outputs=[0], inputs=[x]), "too few"),
        (PathSum([x], outputs=[x], inputs=[0]), "too few"),
        (PathSum([x, y], outputs=[x, x * y], inputs=[x, y]), "not unitary"),
        (PathSum([x, y], phases={(x, y): Fraction(1, 4)}, outputs=[y], inputs=[x]), "adjoint"),
    ],
)
def test_what_is_not_unitary_is_refused(ps, cause):
    with pytest.raises(NotUnitaryError, match=cause):
        to_circuit(ps)


@pytest.mark.parametrize("seed", range(30))
def test_random_sums_are_not_unitary(seed):
    ps = random_sum(seed, 4, seed % 3, "dyadic", outputs=2, inputs=2)
    assert not np.allclose(brute_force(ps) @ brute_force(ps).conj().T, np.eye(4))
    with pytest.raises(NotUnitaryError):
        to_circuit(ps)


def test_a_unitary_that_defeats_extraction_is_not_called_otherwise(monkeypatch):
    peel_nothing(monkeypatch)
    monkeypatch.setattr(last_resort, "_MAX_PYZX_TERMS", 0)
    with pytest.raises(ExtractionError, match="is unitary, but no circuit") as caught:
        to_circuit(PathSum.x(2))
    assert not isinstance(caught.value, NotUnitaryError)


@pytest.mark.parametrize("ps", [PathSum.z(), PathSum.z(2), PathSum([x], outputs=[x], inputs=[x], scalar=-1)])
def test_a_wrong_circuit_is_never_returned(monkeypatch, ps):
    monkeypatch.setattr(circuits, "candidates", lambda *_: [Candidate(Found([], Scalar(1)), [], (0,))])
    with pytest.raises(ExtractionError, match="not proved equal"):
        to_circuit(ps)


def test_bad_arguments_and_limits():
    with pytest.raises(InputError, match="not a source"):
        to_circuit(3)
    with pytest.raises(BudgetError, match="timeout"):
        to_circuit(from_circuit(random_circuit(0)), timeout=1e-9)
