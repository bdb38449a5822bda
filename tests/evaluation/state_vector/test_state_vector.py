"""The state-vector kernel and the fusion of gates, against one NumPy step for each operation."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

from pzxsum import Scalar
from pzxsum.algebra.angles import PI
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, PROJECT, H, Program, X, Z
from pzxsum.evaluation.job import Stop, StoppedError
from pzxsum.evaluation.state_vector import job as vector_job
from pzxsum.simulation.state_vector import StateVectorJob, apply_operations, gate_rounding

UNITARY = (H, H, X, Z, PHASE, PHASE, CX, CX, CZ, PRODUCT)


def random_operations(rng, wires, count, codes=UNITARY):
    operations = []
    for code in rng.choices([code for code in codes if wires > 1 or code not in (CX, CZ)], k=count):
        a, *others = rng.sample(range(wires), min(wires, 4))
        angle = rng.choice([PI // 4, PI, Fraction(PI, 3), rng.randrange(2 * PI)])
        if code == PRODUCT:
            operations.append((code, (a, *others[: rng.randrange(4)]), angle))
        else:
            b = others[0] if code in (CX, CZ) else {PHASE: angle, PROJECT: rng.randrange(2)}.get(code, 0)
            operations.append((code, a, b))
    return operations


def by_numpy(operations, vector):
    index = np.arange(len(vector))
    for code, a, b in operations:
        is_on = np.all([index >> wire & 1 for wire in (a if code == PRODUCT else [a])], axis=0)
        if code == H:
            vector = (vector[index ^ 1 << a] + np.where(is_on, -vector, vector)) / np.sqrt(2)
        elif code in (X, CX):
            vector = vector[index ^ (1 << a if code == X else is_on.astype(int) << b)]
        elif code == PROJECT:
            vector = vector * (is_on == b)
        else:
            factor = np.exp(1j * np.pi * float(Fraction(b) / PI)) if code in (PHASE, PRODUCT) else -1
            vector = np.where(is_on & (index >> b & 1 if code == CZ else 1), factor * vector, vector)
    return vector


def job_of(wires, operations):
    return StateVectorJob(Program(wires, Operations(operations), (), (), Scalar(1)))


@pytest.mark.parametrize(("wires", "count"), [(1, 40), (2, 60), (3, 3000), (5, 300), (13, 200), (15, 200)])
def test_any_vector(wires, count):
    operations = random_operations(random.Random(wires), wires, count)
    vector = np.random.default_rng(wires).normal(size=2 << wires).view(complex)
    vector /= np.linalg.norm(vector)
    expected = by_numpy(operations, vector.copy())
    apply_operations(operations, vector, Stop())
    assert np.linalg.norm(vector - expected) <= gate_rounding(operations) < 1e-11


@pytest.mark.parametrize("seed", range(12))
def test_wires_that_are_untouched_or_projected_are_skipped_rightly(seed):
    rng, wires = random.Random(seed), 14 + seed % 3
    operations = random_operations(rng, wires, 20 + 8 * seed)
    for wire in rng.sample(range(wires), 9):
        operations += [(H, wire, 0), (PHASE, wire, PI // 5), (H, wire, 0), (PROJECT, wire, rng.randrange(2))]
        operations += random_operations(rng, wires, seed % 4)
    vector, exponent = pickle.loads(pickle.dumps(job_of(wires, operations))).final_vector(Stop())
    expected = by_numpy(operations, np.eye(1, 1 << wires, dtype=complex)[0])
    assert np.linalg.norm(vector * 2.0**exponent - expected) < 1e-9 * np.linalg.norm(expected)


def test_threads_share_a_pass(monkeypatch):
    monkeypatch.setattr(vector_job, "core_count", lambda: 3)
    operations = [(H, wire, 0) for wire in range(18)] + random_operations(random.Random(0), 18, 40)
    vector, _ = job_of(18, operations).final_vector(Stop())
    assert np.linalg.norm(vector - by_numpy(operations, np.eye(1, 1 << 18, dtype=complex)[0])) < 1e-12


def test_many_projections_do_not_underflow():
    value = job_of(4, [(H, 2, 0), (PROJECT, 2, 0)] * 10_000).run(0, Stop())
    assert value.log2_abs == pytest.approx(-5000)


def test_a_stopped_job_gives_no_value():
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        job_of(4, [(H, 0, 0)]).run(0, stop)


def test_a_gate_outside_the_vector_is_refused():
    with pytest.raises(ValueError, match="does not fit"):
        apply_operations([(H, 4, 0)], np.zeros(16, complex), Stop())
