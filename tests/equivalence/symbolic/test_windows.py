"""Exact pairs that only cancel piece by piece."""

import random

import pytest
from circuit_oracle import unitary
from pair_oracle import check_verdict, rewritten
from sum_oracle import CLIFFORD_T, random_circuit

from pzxsum import verify


@pytest.mark.parametrize("seed", range(3))
def test_local_rewrites_all_over_a_deep_circuit(seed):
    rng = random.Random(seed)
    a = b = random_circuit(seed, 5, 300, (*CLIFFORD_T, "TOF"))
    for _ in range(6):
        b = rewritten(rng, b)
    verdict = verify(a, b)
    assert verdict.is_exact
    check_verdict(verdict, unitary(a), unitary(b))
