"""Cancelling neighbours, against dense matrices."""

import random

import pytest
from numpy.testing import assert_allclose
from primitive_oracle import ANGLES, matrix, random_operations, undone

from pzxsum.algebra.angles import HALF_PI, PI
from pzxsum.budget import UNLIMITED
from pzxsum.circuits.passes.peephole import cancelled
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, PROJECT, H, X, Z


@pytest.mark.parametrize("angles", ANGLES)
@pytest.mark.parametrize("reach", [0, 2, 64])
def test_the_matrix_is_kept_with_its_global_phase(angles, reach):
    for seed in range(60):
        wires = seed % 4 + 1
        operations = random_operations(random.Random(seed), wires, 80, angles, widest=4)
        assert_allclose(
            matrix(cancelled(operations, UNLIMITED, reach), wires), matrix(operations, wires), atol=1e-13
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


@pytest.mark.parametrize(
    ("operations", "left"),
    [
        ([(CX, 0, 1), (Z, 0, 0), (CX, 2, 1), (CX, 0, 1)], [(Z, 0, 0), (CX, 2, 1)]),
        ([(CZ, 0, 1), (H, 1, 0), (CX, 0, 1)], [(H, 1, 0)]),
        ([(H, 0, 0), (CZ, 0, 1), (H, 0, 0)], [(CX, 1, 0)]),
        ([(PHASE, 0, HALF_PI), (H, 0, 0), (X, 0, 0)], [(PHASE, 0, 3 * HALF_PI), (H, 0, 0)]),
        ([(CX, 0, 1), (Z, 1, 0), (CX, 0, 1)], None),
        ([(CX, 0, 1), (CX, 2, 0), (CX, 0, 1)], None),
        ([(X, 0, 0), (PROJECT, 0, 1), (X, 0, 0)], None),
    ],
)
def test_only_what_commutes_is_passed(operations, left):
    assert cancelled(operations, UNLIMITED) == operations
    assert cancelled(operations, UNLIMITED, reach=8) == (left or operations)
