"""The paper's examples, and its theorem: every order of steps ends in the same normal form."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sum_oracle import random_circuit, random_sum

from pzxsum import AFFINE_HH, ELIM, PathSum, Z, from_circuit, ket, reduce, simply_equivalent, trace, variables

ORDERS = (0, 1, 2, 3, 4)
BOOLEAN_GATES = ("HAD", "HAD", "HAD", "NOT", "Z", "CZ", "CCZ", "SWAP", "CNOT", "TOF")


def assert_confluent(ps):
    first = reduce(ps, "confluent")
    for order in ORDERS:
        assert simply_equivalent(first, reduce(ps, "confluent", order)), order


def test_h_after_h_is_the_sum_in_the_paper():
    x, y, z, w, u = xs = variables(5)
    written = PathSum(xs, sign=z * w + x * y + u * (w + y), outputs=[z], inputs=[x], scalar=Fraction(1, 4))
    assert simply_equivalent(PathSum.h() @ PathSum.h(), written)


@pytest.mark.parametrize("order", [None, *ORDERS])
def test_two_hh_and_two_elim_steps_make_it_the_identity(order):
    steps = trace(PathSum.h() @ PathSum.h(), "confluent", order)
    assert sorted(step.rule.name for step in steps) == ["Elim", "Elim", "HH", "HH"]
    assert simply_equivalent(steps.result, PathSum.identity(1))


def test_affine_hh_is_not_confluent():
    w, x, y, z = xs = variables(4)
    ps = PathSum(xs, sign=x * (y + z + w) + y, outputs=[y])
    one, other = (
        PathSum([y], sign=y, outputs=[y], scalar=4),
        PathSum([z, w], sign=z + w, outputs=[z + w], scalar=2),
    )
    assert not simply_equivalent(one, other)
    assert simply_equivalent(reduce(other.change_variable(z, z + w), "confluent"), one)
    results = [reduce(ps, [ELIM, Z, AFFINE_HH], order) for order in range(40)]
    kinds = {(simply_equivalent(result, one), simply_equivalent(result, other)) for result in results}
    assert kinds == {(True, False), (False, True)}
    assert_confluent(ps)


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(st.integers(0, 10**6), st.integers(3, 12), st.integers(0, 3), st.integers(0, 2), st.integers(0, 2))
def test_random_boolean_sums(seed, size, terms, outputs, inputs):
    assert_confluent(random_sum(seed, size, terms, "boolean", outputs, inputs, edges=size - 1))


@pytest.mark.parametrize("seed", range(40))
def test_gates_joined_by_the_composition_rule(seed):
    rng, ps = random.Random(seed), ket("000") if seed % 2 else PathSum.identity(3)
    gates = [PathSum.h()] * 3 + [PathSum.swap(), *map(PathSum.x, range(3)), *map(PathSum.z, range(3))]
    for gate in rng.choices(gates, k=10):
        above = rng.randint(0, 3 - len(gate.inputs))
        below = 3 - above - len(gate.inputs)
        ps = PathSum.identity(above).tensor(gate).tensor(PathSum.identity(below)) @ ps
    assert len(reduce(ps, "confluent").variables) < len(ps.variables) / 2
    assert_confluent(ps)


@pytest.mark.parametrize("seed", range(40))
def test_states_of_boolean_circuits(seed):
    assert_confluent(from_circuit(random_circuit(seed, 5, 30, BOOLEAN_GATES)) @ ket("0+1-0"))
