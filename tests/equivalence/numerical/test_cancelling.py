"""Numerical cancellation keeps a†·b to within the error that it reports."""

import random

import numpy as np
import pytest
from primitive_oracle import ANGLES, matrix, random_operations, undone

from pzxsum import BudgetError, Scalar
from pzxsum.algebra.angles import HALF_PI, PI
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, CZ, PHASE, H
from pzxsum.equivalence.numerical.matrices import gate_rounding, matrix_of
from pzxsum.equivalence.numerical.seam import cancel_inputs, cancel_outputs
from pzxsum.equivalence.numerical.steps import Steps, unrouted
from pzxsum.equivalence.problem.miter import CircuitPair

_ORACLE_ROUNDING = 2e-15


def _pair(a, b, wires):
    return CircuitPair(Operations(a), Operations(b), list(range(wires)), frozenset(), Scalar(1))


def _with_rows_from(square, sources):
    return square.reshape((2,) * len(sources) + (-1,)).transpose(*sources, -1).reshape(square.shape)


def _miter(pair):
    wires = len(pair.seam)
    a = _with_rows_from(matrix(pair.a, wires), pair.seam)
    return complex(pair.factor) * a.conj().T @ matrix(pair.b, wires)


def _respelled(rng, operations, noise=0):
    """CX through CZ, each phase in two parts, and three swaps of axes here and there."""
    result = []
    for code, a, b in operations:
        if code == CX:
            result += [(H, b, 0), (CZ, a, b), (H, b, 0)]
        elif code == PHASE:
            part = rng.randrange(PI)
            result += [(PHASE, a, part), (PHASE, a, b - part + rng.randint(-noise, noise))]
        else:
            result += [(code, a, b), *[(H, 0, 0), (PHASE, 0, HALF_PI)] * rng.choice((0, 3))]
    return result


def _swap(a, b):
    return [(CX, a, b), (CX, b, a), (CX, a, b)]


@pytest.mark.parametrize("angles", ANGLES)
def test_dense_matrices(angles):
    operations = Operations(random_operations(random.Random(0), 7, 80, angles, widest=5))
    found = matrix_of(operations, 7, [0, 1, 2, 3, 5, 6], UNLIMITED)
    expected = matrix(operations, 7)[:, [column for column in range(128) if not column & 4]]
    assert np.linalg.norm(found - expected, 2) <= gate_rounding(operations, 64) < 1e-12


@pytest.mark.parametrize("noise", [0, PI >> 30])
@pytest.mark.parametrize("seed", range(8))
def test_a_respelled_circuit_cancels_to_the_end(seed, noise):
    rng, wires = random.Random(seed), seed % 4 + 3
    a = random_operations(rng, wires, 60, "floats")
    pair = _pair(a, _swap(0, 2) + _respelled(rng, a, noise), wires)
    rest = cancel_outputs(pair, 1e-7 if noise else 1e-12, UNLIMITED)
    assert len(rest.a) == 0 and len(rest.b) == 5 * wires
    assert np.linalg.norm(_miter(rest) - _miter(pair), 2) <= rest.error < (1e-5 if noise else 1e-11)


@pytest.mark.parametrize("seed", range(12))
def test_a_difference_is_left_over(seed):
    rng, wires = random.Random(seed), seed % 6 + 2
    start, middle, end = (random_operations(rng, wires, 30, "floats", widest=7) for _ in range(3))
    pair = _pair(start + end, _respelled(rng, start + middle + end), wires)
    rest = cancel_outputs(pair, 1e-12, UNLIMITED)
    assert np.linalg.norm(_miter(rest) - _miter(pair), 2) <= rest.error + _ORACLE_ROUNDING < 1e-10
    core = cancel_inputs(rest, 1e-12, UNLIMITED)
    assert abs(np.trace(_miter(core)) - np.trace(_miter(pair))) <= 2**wires * core.error < 1e-8


def test_swaps_are_taken_out_however_they_are_written():
    rng = random.Random(0)
    operations = []
    for _ in range(10):
        operations += random_operations(rng, 5, 6, "floats") + _respelled(
            rng, _swap(*rng.sample(range(5), 2))
        )
    result, names = unrouted(Steps(operations, 5, UNLIMITED), 1e-12)
    found = result.phase * _with_rows_from(matrix(result.operations, 5), names)
    assert names != sorted(names)
    assert np.linalg.norm(found - matrix(operations, 5), 2) <= result.error < 1e-12


def test_the_limits():
    a = random_operations(random.Random(0), 6, 3000, "floats")
    with pytest.raises(BudgetError, match="timeout"):
        cancel_outputs(_pair(a, undone(a), 6), 1e-12, Budget(timeout=1e-9))
    with pytest.raises(BudgetError, match="max_memory"):
        cancel_outputs(_pair(a, undone(a), 6), 1e-12, Budget(max_memory=10_000))
