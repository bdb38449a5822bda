"""The tolerance bounds the operator-norm distance of the whole circuits."""

import math
import random

import numpy as np
import pytest
from circuit_oracle import unitary
from pair_oracle import are_different_states, circuit, product_state
from sum_oracle import CLIFFORD_T, random_circuit

from pzxsum import from_circuit, verify
from pzxsum.formats import loads


def _rotations(*radians):
    return loads("qreg q[1]; h q;" + "".join(f"u1({angle!r}) q;" for angle in radians))


def test_floats_that_add_up():
    verdict = verify(loads("qreg q[1]; rz(0.3) q; rz(0.4) q;"), loads("qreg q[1]; rz(0.7) q;"), False)
    assert (verdict.equivalent, verdict.is_exact) == (True, False)
    assert abs(verdict.global_phase) < 1e-15


@pytest.mark.parametrize(
    ("excess", "up_to_phase", "with_phase"), [(9e-9, True, True), (15e-9, True, False), (21e-9, False, False)]
)
def test_either_side_of_the_default_tolerance(excess, up_to_phase, with_phase):
    a, b = _rotations(0.3, 0.4), _rotations(0.7 + excess)
    for source in (a, from_circuit(a)):
        assert verify(source, b).equivalent is up_to_phase
        assert verify(source, b, up_to_global_phase=False).equivalent is with_phase


@pytest.mark.parametrize(("excess", "equivalent"), [(1e-10, True), (1e-9, False)])
def test_small_errors_add_up_over_the_qubits(excess, equivalent):
    a, b = (loads(f"qreg q[50]; rz({angle!r}) q;") for angle in (0.3, 0.3 + excess))
    assert verify(a, b).equivalent is equivalent


def _distance(a, b):
    """Up to a global phase, for unitaries that are close."""
    ratios = np.linalg.eigvals(a.conj().T @ b)
    return 2 * math.sin(np.ptp(np.angle(ratios / ratios[0])) / 4)


@pytest.mark.parametrize("seed", range(32))
def test_the_verdict_turns_at_the_true_distance(seed):
    rng = random.Random(seed)
    a, b = circuit(3), circuit(3)
    for gate in random_circuit(seed, 3, 12, CLIFFORD_T).gates:
        qubit, phase = rng.randrange(3), rng.random()
        for side, error in ((a, 0), (b, rng.gauss(0, 1e-6))):
            side.add_gate(gate)
            side.add_gate("ZPhase", qubit, phase + error)
    u, v = unitary(a), unitary(b)
    source = a if seed % 4 else from_circuit(a)
    assert verify(source, b, tolerance=1.02 * _distance(u, v)).equivalent
    verdict = verify(source, b, tolerance=0.98 * _distance(u, v))
    state = product_state(verdict.counterexample)
    assert verdict.equivalent is False and are_different_states(u @ state, v @ state)
