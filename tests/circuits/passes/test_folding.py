"""Merging rotations, against dense matrices."""

import random

import numpy as np
import pytest
from numpy.testing import assert_allclose
from primitive_oracle import ANGLES, matrix, moved, random_operations, turn, undone

from pzxsum import BudgetError
from pzxsum.algebra.angles import HALF_PI, PI, QUARTER_PI
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.passes.folding import fold, without_small_products
from pzxsum.circuits.program import CX, PHASE, PRODUCT, PROJECT, H, X


def _distance(folded, operations, wires):
    gap = turn(folded.angle) * matrix(folded.operations, wires) - matrix(operations, wires)
    return np.linalg.norm(gap, 2)


@pytest.mark.parametrize("angles", ANGLES)
def test_the_matrix_is_kept_with_its_global_phase(angles):
    for seed in range(60):
        rng, wires = random.Random(seed), seed % 5 + 1
        operations = random_operations(rng, wires, 50, angles, widest=5)
        operations[25:25] = [(PROJECT, 0, seed & 1)] * (seed % 7 == 0)
        folded = fold(wires, operations, 0, UNLIMITED)
        assert folded.error == 0 and _distance(folded, operations, wires) < 1e-13


@pytest.mark.parametrize("angles", ANGLES)
def test_products_on_parities(angles):
    operations = random_operations(random.Random(0), 3, 200, angles)
    split = without_small_products(operations)
    assert not split.count_of(PRODUCT)
    assert_allclose(matrix(split, 3), matrix(operations, 3), atol=1e-13)


@pytest.mark.parametrize("angles", ANGLES)
def test_a_circuit_and_its_inverse_leave_a_scalar(angles):
    half = random_operations(random.Random(1), 150, 4000, angles)
    assert fold(150, half + undone(half), 0, UNLIMITED).is_scalar
    for extra in ((X, 149, 0), (PHASE, 70, QUARTER_PI), (PHASE, 0, HALF_PI)):
        assert not fold(150, [*half, *undone(half), extra], 0, UNLIMITED).is_scalar


@pytest.mark.parametrize("seed", range(6))
def test_many_rotations_on_wires_in_different_words(seed):
    rng, names = random.Random(seed), [0, 63, 64, 130]
    parts = [random_operations(rng, 4, 300, "thirds") for _ in range(4)]
    operations = parts[0] + parts[1] + undone(parts[1]) + parts[2] + parts[3] + undone(parts[3])
    folded = fold(131, moved(operations, names), 0, UNLIMITED)
    assert 64 < folded.rotations == fold(4, parts[0] + parts[2], 0, UNLIMITED).rotations
    narrow = moved(folded.operations, {name: wire for wire, name in enumerate(names)})
    assert_allclose(turn(folded.angle) * matrix(narrow, 4), matrix(operations, 4), atol=1e-11)


@pytest.mark.parametrize("place", [0, 62, 63, 64, 199])
def test_one_blocker_among_many_rotations_until_it_is_gone(place):
    t, blocker = (PHASE, 0, QUARTER_PI), [(H, 0, 0), (PHASE, 0, QUARTER_PI), (H, 0, 0)]
    others = [(PHASE, wire, QUARTER_PI) for wire in range(1, 201)]
    blocked = [t, *others[:place], *blocker, *others[place:]]
    assert fold(201, [*blocked, t], 0, UNLIMITED).rotations == 203
    assert fold(201, [*blocked, *undone(blocker), t], 0, UNLIMITED).rotations == 200


@pytest.mark.parametrize("snap", [PI >> 40, PI >> 35, PI >> 10, PI // 16])
def test_snapping_stays_within_its_bound(snap):
    for seed in range(20):
        rng = random.Random(seed)
        operations = [
            (code, a, b + rng.randint(-2 * snap, 2 * snap) if code == PHASE else b)
            for code, a, b in random_operations(rng, 3, 60)
        ]
        folded = fold(3, operations, snap, UNLIMITED)
        assert _distance(folded, operations, 3) <= folded.error + 1e-14
        assert 0 < folded.error < 60 * 2 * snap / PI


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("snap", [1000, PI >> 35, (PI >> 20) + 1])
def test_the_limit_of_snapping(snap, sign):
    assert fold(1, [(PHASE, 0, sign * snap)], snap, UNLIMITED).is_scalar
    assert not fold(1, [(PHASE, 0, sign * (snap + 1))], snap, UNLIMITED).is_scalar


def test_where_each_wire_is_from():
    swap = [(CX, 1, 69), (CX, 69, 1), (CX, 1, 69)]
    assert fold(70, swap, 0, UNLIMITED).sources == [0, 69, *range(2, 69), 1]
    assert fold(70, swap[:1], 0, UNLIMITED).sources is None
    assert fold(70, [(H, 3, 0)], 0, UNLIMITED).sources is None


def test_limits_and_bad_wires():
    operations = random_operations(random.Random(0), 20, 1000) * 50
    with pytest.raises(BudgetError, match="timeout"):
        fold(20, operations, 0, Budget(timeout=1e-9))
    with pytest.raises(BudgetError, match="max_memory"):
        fold(10**6, [], 0, Budget(max_memory=1e9))
    with pytest.raises(IndexError):
        fold(19, operations, 0, UNLIMITED)
