"""The state of each output qubit, against state vectors."""

import random

import numpy as np
import pytest
from pair_oracle import product_state
from primitive_oracle import matrix, moved, random_operations

from pzxsum.algebra.angles import PI
from pzxsum.budget import UNLIMITED
from pzxsum.circuits.program import CX, PHASE, PRODUCT, H
from pzxsum.equivalence.numerical.product_states import output_qubits
from pzxsum.equivalence.numerical.steps import Steps

_PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def _bloch_vector(state, wire):
    halves = state.reshape(1 << wire, 2, -1)
    return np.einsum("aib,pij,ajb->p", halves.conj(), _PAULIS, halves).real


@pytest.mark.parametrize("seed", range(10))
def test_groups_of_wires_in_a_wide_circuit(seed):
    rng = random.Random(seed)
    operations, characters = random_operations(rng, 6, 60, "floats"), "".join(rng.choices("01+", k=6))
    wide = [op for group in range(5) for op in moved(operations, range(group, 30, 5))]
    vectors, error = output_qubits(Steps(wide, 30, UNLIMITED), "".join(c * 5 for c in characters))
    state = matrix(operations, 6) @ product_state(characters)
    for wire, vector in enumerate(vectors):
        assert np.linalg.norm(vector - _bloch_vector(state, wire // 5)) / 2 <= error < 1e-10


def _fan_out(angle):
    return [(H, 0, 0), (PHASE, 0, angle), (H, 0, 0), *[(CX, 0, wire) for wire in range(1, 14)]]


def test_slight_entanglement_is_dropped_and_counted():
    vectors, error = output_qubits(Steps(_fan_out(PI >> 10), 14, UNLIMITED), "0" * 14)
    expected = (0, 0, np.cos(np.pi / 1024))
    assert 1e-7 < max(np.linalg.norm(np.subtract(vector, expected)) for vector in vectors) / 2 <= error < 0.02


def test_too_much_entanglement_and_too_wide_a_gate():
    assert output_qubits(Steps(_fan_out(PI // 2), 14, UNLIMITED), "0" * 14) is None
    assert output_qubits(Steps([(PRODUCT, tuple(range(11)), PI)], 11, UNLIMITED), "+" * 11) is None
