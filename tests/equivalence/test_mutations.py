"""Seeded small pairs, equivalent and not, against dense matrices."""

import random

import pytest
from circuit_oracle import unitary
from pair_oracle import check_permuted_verdict, check_verdict, random_pair, shuffled

from pzxsum import from_circuit, reduce, verify

_BATCH = 50


def _seeds(batch):
    return range(_BATCH * batch, _BATCH * (batch + 1))


def _some_ancillas(seed, qubits):
    rng = random.Random(-seed)
    return [qubit for qubit in range(qubits) if seed % 3 == 0 and rng.random() < 0.4]


@pytest.mark.parametrize("batch", range(22))
def test_circuits(batch):
    answers = set()
    for seed in _seeds(batch):
        a, b = random_pair(seed)
        ancillas, up_to_global_phase = _some_ancillas(seed, a.qubits), seed % 5 != 0
        verdict = verify(a, b, up_to_global_phase, ancillas=ancillas)
        check_verdict(verdict, unitary(a), unitary(b), ancillas, up_to_global_phase)
        answers.add(verdict.equivalent)
    assert answers == {True, False}


@pytest.mark.parametrize("batch", range(30, 34))
def test_sums_against_circuits_and_sums(batch):
    for seed in _seeds(batch):
        a, b = random_pair(seed)
        sources = [(from_circuit(a), b), (a, reduce(from_circuit(b))), (from_circuit(a), from_circuit(b))]
        ancillas = _some_ancillas(seed // 3, a.qubits)
        check_verdict(verify(*sources[seed % 3], ancillas=ancillas), unitary(a), unitary(b), ancillas)


@pytest.mark.parametrize("batch", range(40, 42))
def test_outputs_in_any_order(batch):
    for seed in _seeds(batch):
        a, b = random_pair(seed)
        b, ancillas = shuffled(random.Random(seed), b), _some_ancillas(seed, a.qubits)
        verdict = verify(a if seed % 7 else from_circuit(a), b, up_to_permutation=True, ancillas=ancillas)
        check_permuted_verdict(verdict, unitary(a), unitary(b), ancillas)
