"""Cancelling neighbours, against dense matrices."""

import random

import pytest
from numpy.testing import assert_allclose
from primitive_oracle import ANGLES, matrix, random_operations, undone

from pzxsum.algebra.angles import HALF_PI, PI
from pzxsum.budget import UNLIMITED
from pzxsum.circuits.passes.peephole import cancelled
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, PROJECT, H, Z


@pytest.mark.parametrize("angles", ANGLES)
def test_the_matrix_is_kept_with_its_global_phase(angles):
    for seed in range(60):
        wires = seed % 4 + 1
        operations = random_operations(random.Random(seed), wires, 80, angles, widest=4)
        assert_allclose(
            matrix(cancelled(operations, UNLIMITED), wires), matrix(operations, wires), atol=1e-13
        )


@pytest.mark.parametrize("angles", ANGLES)
def test_a_circuit_and_its_inverse_leave_nothing(angles):
    half = random_operations(random.Random(0), 6, 500, angles, widest=5)
    assert len(cancelled(half + undone(half), UNLIMITED)) == 0


@pytest.mark.parametrize(
    ("operations", "left"),
    [
        ([(CZ, 0, 1), (H, 2, 0), (CZ, 1, 0)], [(H, 2, 0)]),
        ([(PRODUCT, (0, 1, 2), PI), (PRODUCT, (2, 0, 1), PI)], []),
        ([(PHASE, 0, HALF_PI), (Z, 0, 0), (PHASE, 0, -HALF_PI)], [(Z, 0, 0)]),
    ],
)
def test_what_cancels(operations, left):
    assert cancelled(operations, UNLIMITED) == left


@pytest.mark.parametrize(
    "operations",
    [
        [(CX, 0, 1), (CX, 1, 0)],
        [(CX, 0, 1), (H, 1, 0), (CX, 0, 1)],
        [(PRODUCT, (0, 1, 2), PI), (PRODUCT, (0, 1), PI)],
        [(PROJECT, 0, 1), (PROJECT, 0, 1)],
    ],
)
def test_what_does_not(operations):
    assert cancelled(operations, UNLIMITED) == operations
