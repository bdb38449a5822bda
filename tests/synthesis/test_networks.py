"""Sequences of rotations, each step by itself against dense matrices."""

import random

import numpy as np
import pytest
from numpy.testing import assert_allclose
from primitive_oracle import ANGLES, matrix, moved, random_operations
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford
from sum_oracle import CLIFFORD, random_circuit

from pzxsum.algebra.angles import QUARTER_PI
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, PHASE, PRODUCT, H
from pzxsum.errors import BudgetError
from pzxsum.synthesis.networks.fronts import swept
from pzxsum.synthesis.networks.network import network
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.writing import as_circuit, gates_of, program_of


def rotations(seed, wires, length, angles="eighths"):
    operations = random_operations(random.Random(seed), wires, length, angles)
    return [operation for operation in operations if operation[0] != PRODUCT]


def assert_same_unitary(a, b, wires):
    a, b = matrix(a, wires), matrix(b, wires)
    assert_allclose(a * np.vdot(a, b) / 2**wires, b, atol=1e-10)


@pytest.mark.parametrize("angles", ANGLES)
def test_a_network_has_the_sequence_s_unitary_and_rotations(angles):
    for seed in range(30):
        wires = seed % 5 + 1
        operations = Operations(rotations(seed, wires, 70, angles))
        found = network(RotationSequence(wires, operations, UNLIMITED), seed, UNLIMITED)
        assert found.non_clifford_count() == operations.non_clifford_count()
        assert_same_unitary(found, operations, wires)


def with_a_spider_nest(rng):
    """T gates on all parities of four bits are the identity, so they change no signature."""

    def rework(columns, rank):
        span = [0]
        for _ in range(4):
            vector = rng.getrandbits(rank)
            span += [vector ^ other for other in span]
        return [column for column in columns + span if column] if len(columns) < 12 else None

    return rework


@pytest.mark.parametrize("angles", ANGLES)
@pytest.mark.parametrize("wires", [[0, 1, 2, 3, 4], [3, 63, 64, 127, 140]])
def test_a_sweep_makes_up_for_any_columns_of_the_same_signature(angles, wires):
    for seed in range(6):
        operations = rotations(seed, 5, 80, angles) + [(PHASE, 0, QUARTER_PI)]
        start = RotationSequence(wires[-1] + 1, moved(operations, wires), UNLIMITED)
        result = swept(start, with_a_spider_nest(random.Random(seed)), seed, UNLIMITED)
        assert len(result) > len(start)
        found = network(result, seed, UNLIMITED)
        assert_same_unitary(moved(found, {wire: place for place, wire in enumerate(wires)}), operations, 5)


def test_a_front_that_is_too_wide_is_reworked_in_part():
    seen, operations = [], [(PHASE, wire, QUARTER_PI) for wire in range(70)]
    result = swept(
        RotationSequence(70, operations, UNLIMITED),
        lambda *front: seen.append(front) or front[0],
        0,
        UNLIMITED,
    )
    assert [(len(columns), rank) for columns, rank in seen] == [(56, 56)]
    assert sorted(network(result, 0, UNLIMITED)) == operations


@pytest.mark.parametrize("columns", [[1], [1, 2, 3], [1, 2, 4], [1, 2, 0]])
def test_columns_of_another_signature_are_refused(columns):
    sequence = RotationSequence(2, [(PHASE, wire, QUARTER_PI) for wire in range(2)], UNLIMITED)
    with pytest.raises(ValueError, match="signature|not a parity"):
        swept(sequence, lambda *_: columns, 0, UNLIMITED)


def test_a_long_way_round_becomes_short():
    detour = [(CX, 0, 1), (CX, 1, 2), (CX, 0, 1), (CX, 1, 2)]
    assert list(network(RotationSequence(3, detour, UNLIMITED), 0, UNLIMITED)) == [(CX, 0, 2)]


def test_a_wide_clifford_gate():
    circuit = random_circuit(0, 70, 8000, CLIFFORD)
    sequence = RotationSequence(70, program_of(circuit.gates, 70, UNLIMITED).operations, UNLIMITED)
    found = as_circuit(gates_of(network(sequence, 0, UNLIMITED), True, UNLIMITED), 70)
    assert Clifford(QuantumCircuit.from_qasm_str(found.to_qasm())) == Clifford(
        QuantumCircuit.from_qasm_str(circuit.to_qasm())
    )
    assert found.twoqubitcount() < circuit.twoqubitcount()


def test_limits_and_bad_operations():
    with pytest.raises(ValueError, match="no rotation"):
        RotationSequence(2, [(PRODUCT, (0, 1), QUARTER_PI)], UNLIMITED)
    with pytest.raises(IndexError):
        RotationSequence(1, [(H, 1, 0)], UNLIMITED)
    with pytest.raises(BudgetError, match="max_memory"):
        RotationSequence(1000, [], Budget(max_memory=1e5))
    with pytest.raises(BudgetError, match="timeout"):
        network(RotationSequence(40, rotations(0, 40, 5000), UNLIMITED), 0, Budget(1e-9))
