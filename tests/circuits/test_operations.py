"""The array of operations, the reader that fills it, and the two builders that read it."""

import pickle
from fractions import Fraction

import pytest
import pyzx as zx
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from pyzx.linalg import Mat2
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford
from sum_oracle import CLIFFORD, EVERYDAY, random_circuit

import pzxsum
from pzxsum.algebra.angles import PI, TURN, to_angle
from pzxsum.budget import UNLIMITED
from pzxsum.circuits.building.dense_builder import build_dense
from pzxsum.circuits.building.sparse_builder import build_sparse
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.operations import Operations, inverse, joined, relabelled
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, PROJECT, H, Program
from pzxsum.rewriting.working import WorkingSum

THIRD, TINY = to_angle(Fraction(1, 3)), to_angle(Fraction(1, 2**100))
LISTED = [(H, 0, 0), (PHASE, 1, THIRD), (CX, 2, 0), (PRODUCT, (3, 0, 1), TINY), (PROJECT, 2, 1)]


def test_it_is_a_sequence_of_tuples():
    operations = Operations(LISTED)
    assert list(operations) == LISTED == list(reversed(operations))[::-1]
    assert (operations[-2], operations[3:0:-2], operations.wire_bound) == (LISTED[-2], LISTED[3:0:-2], 4)
    assert pickle.loads(pickle.dumps(operations)) == LISTED
    assert (operations.count_of(H), operations.non_clifford_count(), operations[:3].wires()) == (
        1,
        2,
        [0, 1, 2],
    )
    with pytest.raises(IndexError):
        operations[5]


def test_lists_with_different_fine_angles_can_be_joined():
    other = [(PHASE, 0, TINY + PI), (PRODUCT, (1, 2), 2 * THIRD)]
    operations = joined(Operations(other), LISTED)
    operations += operations
    assert operations == 2 * (other + LISTED)


def test_inverse_and_relabelling():
    assert inverse(LISTED)[1:4] == [(PRODUCT, (3, 0, 1), TURN - TINY), (CX, 2, 0), (PHASE, 1, TURN - THIRD)]
    moved = relabelled(LISTED, {0: 9, 1: 0, 2: 1, 3: 2})
    assert (moved[2:4], moved.wire_bound) == ([(CX, 1, 9), (PRODUCT, (2, 9, 0), TINY)], 10)


@pytest.mark.parametrize(
    "operation", [(H, -1, 0), (H, 2**40, 0), (CZ, 1, 1), (PRODUCT, (), PI), (PRODUCT, (1, 1), PI), (8, 0, 0)]
)
def test_a_malformed_operation_is_refused(operation):
    with pytest.raises((IndexError, OverflowError, ValueError)):
        Operations([operation])


@pytest.mark.parametrize("phase", [Fraction(n, 2**k) for k in (0, 2, 35, 36, 62, 63, 64) for n in (1, -3)])
@pytest.mark.parametrize("turns", [0, 2**61, -(2**63), 10**30])
def test_the_reader_alters_no_phase(phase, turns):
    circuit = zx.Circuit(1)
    circuit.add_gate("ZPhase", 0, 0)
    circuit.gates[0].phase = phase + 2 * turns
    program = lower(circuit).program
    assert program.scalar.is_exact
    assert pzxsum.amplitude(circuit, "1", "1") == pzxsum.amplitude(pzxsum.PathSum.z(phase=phase), "1", "1")


def built(builder, program):
    work = WorkingSum(budget=UNLIMITED)
    builder(program, work)
    return work.frozen()


@pytest.mark.parametrize("builder", [build_sparse, build_dense])
@pytest.mark.parametrize("seed", range(12))
def test_each_builder_gives_the_matrix(builder, seed):
    # Some of these have more H gates than the bit matrices have room for variables.
    circuit = random_circuit(seed, 4, 20, EVERYDAY)
    circuit.gates[10:10] = random_circuit(seed, 4, 1500 * (seed % 2), CLIFFORD).gates
    ps = built(builder, lower(circuit).linear_map())
    assert_allclose(pzxsum.to_matrix(ps), unitary(circuit), atol=1e-9)


@pytest.mark.parametrize("builder", [build_sparse, build_dense])
@pytest.mark.parametrize("qubits", [70, 260])
def test_a_wide_clifford_circuit_with_its_global_phase(builder, qubits):
    circuit = random_circuit(qubits, qubits, 10 * qubits, CLIFFORD)
    # A stabilizer state is spread evenly over 2^rank outcomes.
    rows = Clifford(QuantumCircuit.from_qasm_str(circuit.to_qasm())).stab_x
    rank = Mat2(rows.astype(int).tolist()).rank()
    (outcome,) = pzxsum.sample(circuit, 1, seed=0)
    value = pzxsum.evaluate(
        built(builder, lower(circuit).program.applied_to("0" * qubits).projected_on(outcome))
    )
    assert value * value.conjugate() == Fraction(1, 2**rank)
    # The circuit and its inverse, written differently, give exactly 1.
    circuit.gates += [
        gate for forward in circuit.gates[::-1] for gate in [forward] * (3 if forward.name == "S" else 1)
    ]
    assert (
        pzxsum.evaluate(built(builder, lower(circuit).program.applied_to(outcome).projected_on(outcome))) == 1
    )


@pytest.mark.parametrize("builder", [build_sparse, build_dense])
def test_a_program_that_names_a_wire_it_lacks_is_refused(builder):
    for operations, outputs in (([(H, 2, 0)], ()), ([], (2,)), ([], (-1,))):
        with pytest.raises(IndexError):
            built(builder, Program(2, Operations(operations), (), outputs, pzxsum.Scalar(1)))
