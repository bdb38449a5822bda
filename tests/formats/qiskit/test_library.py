"""Qiskit's library as objects, and the exactness of the gates that it synthesises in floating point."""

import numpy as np
import pytest
from circuit_oracle import statevector, unitary
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    InverseModifier,
    Parameter,
    PowerModifier,
    library,
)
from qiskit.quantum_info import SparsePauliOp
from qiskit_oracle import qiskit_matrix
from versions import needs

from pzxsum import amplitude, from_qiskit, probability, verify
from pzxsum.errors import InputError
from tools.exporters.collector import ANGLES, random_unitary
from tools.exporters.qiskit_library import CLASSES, holding, instance, own_matrix

pytestmark = pytest.mark.filterwarnings("ignore::Warning")  # Deprecated classes, and sparse matrices.


def rotation(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


@needs("qiskit", "2.4")
@pytest.mark.parametrize("name", CLASSES)
def test_every_class_has_qiskits_matrix(name):
    for angles in ANGLES.values():
        try:
            qc = holding(instance(name, angles))
        except LookupError as error:
            pytest.skip(str(error))
        if name == "WeightedSumGate":  # It has neither a matrix nor a definition until it is transpiled.
            with pytest.raises(InputError, match="WeightedSum"):
                from_qiskit(qc)
            return
        expected, circuit = own_matrix(name, qc), from_qiskit(qc)
        circuit.gates = [gate for gate in circuit.gates if gate.name != "Reset"]
        found = unitary(circuit) if expected.ndim == 2 else statevector(circuit)
        assert_allclose(found, expected, rtol=0, atol=1e-12)


NEAR_THE_IDENTITY = {
    "matrix": lambda tiny: library.UnitaryGate(rotation(tiny)),
    "two-qubit matrix": lambda tiny: library.UnitaryGate(np.kron(np.eye(2), rotation(tiny))),
    "Hamiltonian": lambda tiny: library.HamiltonianGate(np.array([[0, 1], [1, 0]]), tiny),
    "vector": lambda tiny: library.RVGate(tiny, 0, 0),
    "diagonal": lambda tiny: library.DiagonalGate([1, np.exp(1j * tiny)]),
    "table of rotations": lambda tiny: library.UCRYGate([tiny, 0]),
    "table of matrices": lambda tiny: library.UCGate([rotation(tiny), np.eye(2)]),
    "preparation": lambda tiny: library.StatePreparation([1, tiny]),
    "isometry": lambda tiny: library.Isometry(rotation(tiny), 0, 0),
    "evolution": lambda tiny: library.PauliEvolutionGate(SparsePauliOp(["I"], [tiny]), 1),
}


@pytest.mark.parametrize("name", NEAR_THE_IDENTITY)
@pytest.mark.parametrize("tiny", [1e-9, 1e-13, 1e-20])
def test_a_rotation_that_qiskit_drops_leaves_nothing_exact(name, tiny):
    qc = holding(NEAR_THE_IDENTITY[name](tiny))
    assert not amplitude(qc, "0" * qc.num_qubits).is_exact
    assert not verify(qc, QuantumCircuit(qc.num_qubits)).is_exact
    if name not in ("diagonal", "evolution"):
        assert not probability(qc, {0: 1}).is_exact


@pytest.mark.parametrize(
    "gate",
    [
        library.UnitaryGate(np.array([[1, 1], [1, -1]]) / np.sqrt(2)),
        library.UnitaryGate(np.eye(128)[np.arange(128) ^ 1]),
        library.DiagonalGate([1, -1, 1j, np.exp(0.25j * np.pi)]),
        library.DiagonalGate([1] * 255 + [-1]),
        library.UCRXGate([np.pi / 4, 0, np.pi, -np.pi / 2]),
        library.StatePreparation("+1"),
        library.PauliEvolutionGate(SparsePauliOp(["ZZ", "XX"], [1, 0.5]), np.pi / 4),
    ],
)
def test_numbers_that_are_exact_stay_so(gate):
    qc = holding(gate)
    found = amplitude(qc, "0" * qc.num_qubits, "+" * qc.num_qubits)
    assert found.is_exact
    assert complex(found) == pytest.approx(qiskit_matrix(qc)[0].sum() / 2 ** (qc.num_qubits / 2))


def test_a_matrix_that_qiskit_approximates_is_read_as_given():
    # Qiskit takes a gate so near to the identity for a product of one-qubit gates.
    matrix = np.diag(np.exp(1e-6j * np.array([1, -1, -1, 1]))) @ np.kron(random_unitary(1), np.eye(2))
    qc = holding(library.UnitaryGate(matrix))
    assert_allclose(unitary(from_qiskit(qc)), qiskit_matrix(qc), rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    "gate",
    [
        library.UCRXGate([0.3, -7, 1e-11, 2]),
        library.UCRYGate([0.3, 0.3]),
        library.UCRZGate([0.1 * index**2 for index in range(8)]),
        library.DiagonalGate(list(np.exp(1j * np.arange(8) ** 3))),
    ],
)
def test_tables_under_a_control(gate):
    qc = holding(AnnotatedOperation(gate, ControlModifier(1, ctrl_state=0)))
    assert_allclose(unitary(from_qiskit(qc)), qiskit_matrix(qc), rtol=0, atol=1e-10)


@needs("qiskit", "2.0")
@pytest.mark.parametrize(
    "base", [library.XGate(), library.PhaseGate(4), library.UnitaryGate(random_unitary(2))]
)
@pytest.mark.parametrize(
    "modifiers",
    [
        [PowerModifier(0.5), InverseModifier()],
        [InverseModifier(), PowerModifier(0.5)],
        [PowerModifier(3), ControlModifier(1), PowerModifier(-0.37)],
    ],
)
def test_fractional_powers(base, modifiers):
    qc = holding(AnnotatedOperation(base, modifiers))
    assert_allclose(unitary(from_qiskit(qc)), qiskit_matrix(qc), rtol=0, atol=1e-12)


def test_a_time_can_be_bound():
    qc = holding(library.HamiltonianGate(np.diag([1.0, -2.0]), Parameter("t")))
    assert_allclose(
        unitary(from_qiskit(qc, parameters={"t": 0.3})), np.diag(np.exp([-0.3j, 0.6j])), atol=1e-14
    )
