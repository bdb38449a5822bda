"""Merging related rotations by itself, against dense matrices."""

import random
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from primitive_oracle import matrix
from pyzx.circuit.gates import CNOT, HAD, NOT, S, Tofolli, ZPhase

from pzxsum.budget import UNLIMITED
from pzxsum.circuits.gate_synthesis import flip_borrowing
from pzxsum.circuits.passes.folding import without_small_products
from pzxsum.synthesis.optimization.relations import with_related_rotations_merged
from pzxsum.synthesis.tidying import tidied
from pzxsum.synthesis.writing import program_of


def merged_counts(gates, wires, seed=None):
    """The rotations that Clifford gates alone leave, and those left after that."""
    start = without_small_products(program_of(gates, wires, UNLIMITED).operations)
    found = with_related_rotations_merged(start, wires, seed, UNLIMITED)
    a, b = matrix(start, wires), matrix(found, wires)
    assert_allclose(a * np.vdot(a, b) / 2**wires, b, atol=1e-10)
    return [tidied(each, True, UNLIMITED)[0].non_clifford_count() for each in (start, found)]


def test_a_ladder_on_borrowed_qubits():
    assert merged_counts(flip_borrowing(range(4), 4, [5, 6]), 7) == [28, 24]


def test_a_hadamard_between_two_rotations_keeps_them_apart():
    third = ZPhase(0, Fraction(1, 3))
    assert merged_counts([third, HAD(0), third], 1) == [2, 2]


@pytest.mark.parametrize("phase", [Fraction(1, 4), Fraction(1, 7)])
def test_random_circuits_that_compute_and_uncompute(phase):
    gains = 0
    for seed in range(25):
        rng = random.Random(seed)
        kinds = [(Tofolli, 3), (CNOT, 2), (NOT, 1), (HAD, 1), (S, 1), (lambda q: ZPhase(q, phase), 1)]
        gates = flip_borrowing(rng.sample(range(4), 4), 4, [5, 6])
        for kind, size in rng.choices(kinds, k=3):
            gates.insert(rng.randrange(len(gates)), kind(*rng.sample(range(7), size)))
        linear, related = merged_counts([ZPhase(5, phase), *gates, ZPhase(5, phase)], 7, seed % 3 or None)
        gains += related < linear
    assert gains >= 8
