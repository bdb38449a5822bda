"""Hidden shift circuits give their shift, and the confluent rules alone find it."""

import numpy as np
import pytest
from circuit_oracle import statevector
from pyzx.circuit import gates

from pzxsum import from_circuit, hidden_shift, ket, reduce
from pzxsum.errors import InputError


@pytest.mark.parametrize("degree", range(1, 6))
@pytest.mark.parametrize("clifford_t", [False, True])
@pytest.mark.parametrize("scramble", [False, True])
def test_the_shift_has_amplitude_one(degree, clifford_t, scramble):
    instance = hidden_shift(12, 3, degree, seed=degree, clifford_t=clifford_t, scramble=scramble)
    assert instance.circuit.qubits == 12
    assert statevector(instance.circuit)[int(instance.shift, 2)] == pytest.approx(1)


@pytest.mark.parametrize("degree", range(2, 6))
@pytest.mark.parametrize("order", [None, 0, 1, 2])
def test_confluent_rules_find_the_shift(degree, order):
    for seed in range(4):
        instance = hidden_shift(20, 8, degree, seed, scramble=True)
        result = reduce(from_circuit(instance.circuit) @ ket("0" * 20), "confluent", order)
        assert result.basis_state() == instance.shift
        assert result.scalar == 1 and result.scalar.is_exact


def test_terms_counts_distinct_terms_of_top_degree():
    circuit = hidden_shift(10, 10, seed=0).circuit
    triples = [frozenset((g.ctrl1, g.ctrl2, g.target)) for g in circuit.gates if type(g) is gates.CCZ]
    assert len(triples) == len(set(triples)) == 20


def test_clifford_t_has_no_other_gate():
    circuit = hidden_shift(12, 2, 5, seed=0, clifford_t=True, scramble=True).circuit
    assert {gate.name for gate in circuit.gates} <= {"HAD", "NOT", "Z", "S", "T", "CNOT", "CZ"}


def test_scrambling_adds_swaps_and_keeps_the_shift():
    plain, scrambled = (hidden_shift(8, 2, seed=3, scramble=scramble) for scramble in (False, True))
    assert plain.shift == scrambled.shift
    assert [any(type(g) is gates.SWAP for g in i.circuit.gates) for i in (plain, scrambled)] == [False, True]


def test_a_seed_fixes_the_circuit():
    first, again, other = (hidden_shift(20, 5, seed=seed).circuit.gates for seed in (1, np.int64(1), 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((7, 1), "even"),
        ((0, 0), "qubits"),
        ((8, -1), "terms"),
        ((8, 1.5), "terms"),
        ((8, 1, 0), "degree"),
        ((8, 5), "only 4 terms"),
        ((8, 1, 5), "only 0 terms"),
        ((8, 1, 3, "a"), "seed"),
    ],
)
def test_impossible_requests_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        hidden_shift(*arguments)
