"""Signs and reversible maps, given as polynomials, become short circuits of exactly their matrix."""

import itertools
import random
from functools import reduce
from operator import xor

import numpy as np
import pytest
from circuit_oracle import unitary
from numpy.testing import assert_allclose

from pzxsum import MultiControlledPhase, MultiControlledX
from pzxsum.budget import Budget
from pzxsum.errors import BudgetError
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.extraction.factoring import evaluating
from pzxsum.synthesis.extraction.factoring.permutations import undone
from pzxsum.synthesis.extraction.factoring.signs import sign_gates
from pzxsum.synthesis.extraction.factoring.truth_tables import permutation_flips
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine
from pzxsum.synthesis.extraction.factoring.wide_gates import narrowed
from pzxsum.synthesis.extraction.quota import QUICK, Quota
from pzxsum.synthesis.tidying import tidied_gates
from pzxsum.synthesis.writing import as_circuit


def quota(steps=QUICK):
    return Quota(steps, Budget(), must_finish=True)


def value(monomials, point):
    return sum(monomial & point == monomial for monomial in monomials) % 2


def matrix(gates, qubits):
    """With qubit 0 as the least significant bit, as in a mask."""
    order = [int(f"{point:0{qubits}b}"[::-1], 2) for point in range(1 << qubits)]
    return unitary(as_circuit(gates, qubits))[np.ix_(order, order)]


def t_count(gates, qubits):
    return counts_of(tidied_gates(narrowed(gates, qubits), qubits, Budget())).t_count


def polynomials_of(image):
    bits = len(image).bit_length() - 1
    terms = [reduce(xor, [image[x] for x in range(m + 1) if x & m == x]) for m in range(len(image))]
    return [[m for m, mask in enumerate(terms) if mask >> bit & 1] for bit in range(bits)]


@pytest.mark.parametrize("seed", range(20))
def test_any_sign(seed):
    rng = random.Random(seed)
    monomials = rng.sample(range(1, 64), rng.randrange(1, 30))
    expected = np.diag([(-1) ** value(monomials, point) for point in range(64)])
    assert_allclose(matrix(sign_gates(monomials, 6, quota()), 6), expected, atol=1e-9)


def test_signs_with_a_common_control_take_a_ccz_gate_for_every_two_of_their_rank():
    monomials = [1 | 1 << a | 1 << b for a, b in itertools.combinations(range(1, 9), 2)]
    assert [gate.name for gate in sign_gates(monomials, 9, quota(0))].count("CCZ") == 4


@pytest.mark.parametrize(("width", "qubits"), [(4, 5), (5, 6), (5, 7), (6, 7), (6, 8)])
def test_wide_gates_borrow_idle_qubits(width, qubits):
    rng = random.Random(width + qubits)
    used, values = rng.sample(range(qubits), width), rng.choices([0, 1], k=width)
    for gate in (MultiControlledPhase(used, 1, values), MultiControlledX(used[1:], used[0], values[1:])):
        gates = narrowed([gate], qubits)
        assert not any(part.name.startswith("Multi") for part in gates)
        assert_allclose(matrix(gates, qubits), matrix([gate], qubits), atol=1e-9)


@pytest.mark.parametrize("controls", [3, 4, 9, 10, 1100])
def test_a_wide_gate_costs_eight_t_gates_for_each_control(controls):
    qubits = controls + 1 + (controls - 1) // 2
    assert t_count([MultiControlledX(range(controls), controls)], qubits) == 8 * controls - 8


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("steps", [0, QUICK // 10])
def test_any_permutation_with_or_without_a_search(seed, steps):
    image = random.Random(seed).sample(range(16), 16)
    gates = undone(StraightLine([], polynomials_of(image)), 0, np.inf, quota(steps)).gates
    assert_allclose(matrix(gates, 4), np.eye(16)[:, image], atol=1e-9)


def test_a_map_that_is_not_reversible_gets_no_gates():
    outputs = polynomials_of([0, 1, 2, 3, 4, 5, 6, 6])
    assert permutation_flips(outputs) is None
    assert undone(StraightLine([], outputs), 0, np.inf, quota()) is None


@pytest.mark.parametrize("few", [0, evaluating.FEW_INPUTS])
def test_programs_that_differ_on_one_input_in_a_million(monkeypatch, few):
    monkeypatch.setattr(evaluating, "FEW_INPUTS", few)
    wires, controls = [[1 << x] for x in range(19)], (1 << 19) - 1
    flat = StraightLine([], [*wires, [1 << 19, controls]])
    nested = StraightLine([[0b111]], [*wires, [1 << 19, 1 << 20 | controls & ~0b111]])
    assert evaluating.are_equal(flat, nested, quota())
    assert not evaluating.are_equal(flat, StraightLine([], [*wires, [1 << 19]]), quota())


def test_a_quota_ends_a_search_and_then_the_attempt():
    spending = Quota(10, Budget())
    spending.spend(15)
    assert spending.is_spent
    with pytest.raises(BudgetError):
        spending.spend(15)
