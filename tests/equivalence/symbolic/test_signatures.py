"""Summing along directions that no single T gate shows, by itself and through `verify`."""

import random
from fractions import Fraction

import pytest
from numpy.testing import assert_allclose
from pyzx.circuit.gates import T
from sum_oracle import brute_force, random_circuit

import pzxsum
from pzxsum import PathSum, variables
from pzxsum.budget import UNLIMITED
from pzxsum.equivalence import unitaries
from pzxsum.equivalence.symbolic.signatures import rewrite_by_signatures
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES
from pzxsum.rewriting.working import thaw
from pzxsum.synthesis.networks.fronts import swept
from pzxsum.synthesis.networks.network import network
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.writing import as_circuit, gates_of, program_of


def with_nests(seed, is_broken):
    """A few terms on four parities, hidden among T gates on all 15 parities of four others."""
    rng, xs, phases = random.Random(seed), variables(7), {}

    def parity():
        return sum(rng.sample(xs, rng.randint(1, 4)), rng.getrandbits(1))

    for _ in range(2):
        span = [0]
        for form in [parity() for _ in range(4)]:
            span += [form + other for other in span]
        for form in span[1 + is_broken :]:
            phases[form] = phases.get(form, 0) + Fraction(rng.choice((1, 3, 5, 7)), 4)
    for key in (parity(), parity(), (parity(), parity())):
        phases[key] = phases.get(key, 0) + Fraction(1, rng.choice((4, 4, 3)))
    return PathSum(xs, sign=parity() * parity(), phases=phases, outputs=[parity()])


@pytest.mark.parametrize("is_broken", [False, True])
def test_the_value_is_kept_and_more_variables_go(is_broken):
    gains = 0
    for seed in range(40):
        ps = with_nests(seed, is_broken)
        rewrite_by_signatures(work := thaw(ps))
        assert_allclose(brute_force(work.frozen()), brute_force(ps), atol=1e-10)
        gains += work.variable_count < rewrite(thaw(ps), AFFINE_RULES).variable_count
    assert gains >= 20


@pytest.mark.parametrize("seed", range(3))
def test_it_proves_a_circuit_equal_to_one_with_every_layer_rewritten(monkeypatch, seed):
    rng, circuit = random.Random(seed), random_circuit(seed, 16, 500, ("CNOT", "CNOT", "T", "T", "HAD"))

    def rework(columns, rank):
        span = [0]
        for vector in [rng.getrandbits(rank) for _ in range(4)]:
            span += [vector ^ other for other in span]
        return [column for column in columns + span if column]

    sequence = RotationSequence(16, program_of(circuit.gates, 16, UNLIMITED).operations, UNLIMITED)
    other = as_circuit(
        gates_of(network(swept(sequence, rework, 0, UNLIMITED), 0, UNLIMITED), True, UNLIMITED), 16
    )
    name = "rewriting T gates together"
    monkeypatch.setattr(
        unitaries, "Portfolio", lambda all_of, make=unitaries.Portfolio: make({name: all_of[name]})
    )
    verdict = pzxsum.verify(circuit, other)
    assert verdict.equivalent and verdict.is_exact
    other.gates.insert(len(other.gates) // 2, T(3))
    assert pzxsum.verify(circuit, other, timeout=2).equivalent is not True
