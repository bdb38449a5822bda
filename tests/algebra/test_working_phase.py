"""The compiled phase against its definition, where its words, blocks and tables reach their limits."""

import itertools
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pzxsum.algebra.angles import PI, TURN, to_angle
from pzxsum.algebra.boolean import ONE
from pzxsum.algebra.phase import Expansion
from pzxsum.algebra.working_phase import WorkingPhase, canonical_factors, expand_product, expansion_size
from pzxsum.budget import Budget
from pzxsum.errors import BudgetError, InputError

# Around the finest angle that a word holds, and far beyond it.
PHASES = [1, 1, Fraction(1, 2), Fraction(3, 4), Fraction(-1, 3), Fraction(2, 7), Fraction(10**40 + 1, 10**41)]
PHASES += [Fraction(1, 2**bits) for bits in (34, 35, 36, 64, 118, 119, 300)]
ANGLES = [to_angle(phase) for phase in PHASES]


def phase_over(names, *arguments):
    work = WorkingPhase(*arguments)
    for name in names:
        work.declare(name)
    return work


def parity(form, ones):
    return len((ones | {ONE}) & form) % 2


def value_of(work, ones):
    terms = work.frozen_phase().terms()
    return (work.constant + sum(a for fs, a in terms if all(parity(f, ones) for f in fs))) % TURN


def assignments(names):
    return [
        frozenset(itertools.compress(names, bits)) for bits in itertools.product((0, 1), repeat=len(names))
    ]


def random_form(rng, names):
    return frozenset(rng.sample(names, rng.choice([0, 1, 1, 1, 1, 2, 3])) + [ONE] * rng.choice([0, 0, 1]))


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(
    st.integers(0, 10**6), st.sampled_from([(0, 0), (16, 0), (4096, 4096)]), st.sampled_from([5, 70, 2200])
)
def test_any_run_of_changes_keeps_the_function_exactly(seed, limits, slots):
    rng = random.Random(seed)
    names = sorted(rng.sample(range(slots), 5))
    work, expected = phase_over(range(slots), Expansion(*limits)), dict.fromkeys(assignments(names), 0)
    for _ in range(14):
        y, roll = rng.choice(names), rng.random()
        if roll < 0.7:
            factors, angle = [random_form(rng, names) for _ in range(rng.randint(1, 4))], rng.choice(ANGLES)
            work.add_product(factors, angle)
            expected = {o: v + angle * all(parity(f, o) for f in factors) for o, v in expected.items()}
            continue
        if roll < 0.93:
            form = random_form(rng, names)
            monomials = {frozenset() if x == ONE else frozenset([x]) for x in form}
            work.substitute_affine(y, form)
        else:
            monomials = {frozenset(rng.sample(names, rng.randint(0, 3))) for _ in range(3)}
            work.substitute_polynomial(y, monomials)
        expected = {o: expected[o | {y} if sum(m <= o for m in monomials) % 2 else o - {y}] for o in expected}
    frozen = work.frozen_phase()
    terms = list(frozen.terms())
    for ones, value in expected.items():
        assert (
            work.constant + sum(a for fs, a in terms if all(parity(f, ones) for f in fs)) - value
        ) % TURN == 0
    for x in names:
        assert work.monomials_with(x) == {m: a for m, a in frozen.monomials.items() if x in m}
        assert work.products_with(x) == {p: a for p, a in frozen.products.items() if any(x in f for f in p)}


@pytest.mark.parametrize("size", [40, 300, 3000])
@pytest.mark.parametrize("seed", range(3))
def test_edges_across_many_blocks(seed, size):
    rng, work, edges = random.Random(seed), phase_over(range(size)), set()
    for _ in range(60):
        left, right = (set(rng.sample(range(size), rng.choice([1, 2, 5, 35]))) for _ in range(2))
        work.add_sign(left, right)
        for pair in itertools.product(left, right):
            edges ^= {frozenset(pair)}
    assert work.frozen_phase().all_monomials() == dict.fromkeys(edges, PI)
    for x, others in work.frozen_phase().edges.items():
        assert work.neighbours(x) == sorted(others) and work.term_counts(x).edges == len(others)


@pytest.mark.parametrize("angle", ANGLES)
def test_an_angle_and_its_negative_cancel(angle):
    work = phase_over([0, 1])
    for _ in range(7):
        work.add_parity({0, 1}, angle)
    assert value_of(work, frozenset({0})) == 7 * angle % TURN
    work.add_parity({0, 1, ONE}, 7 * angle)
    assert (len(work.frozen_phase()), work.constant) == (0, 7 * angle % TURN)


def test_names_need_not_fit_a_word():
    names = [3, 2**31, 2**64, 10**30]
    work = phase_over(names)
    work.add_monomial([*names, work.new_variable()], PI)
    assert work.variable_names() == [*names, 10**30 + 1]
    assert work.all_monomials() == {frozenset(work.variable_names()): PI}
    for absent in (0, -1, 2**31 + 1, 10**30 + 2, "x", None, 0.5):
        with pytest.raises(InputError, match="no variable"):
            work.add_linear(absent, PI)


@pytest.mark.parametrize("seed", range(30))
def test_products_keep_their_value_in_echelon_form_and_multiplied_out(seed):
    rng, names = random.Random(seed), [0, 5, 64, 2**70]
    factors, angle = [random_form(rng, names) for _ in range(rng.randint(1, 3))], rng.choice(ANGLES)
    terms, echelon = expand_product(factors, angle), canonical_factors(factors)
    assert len(terms) <= expansion_size(factors, angle)
    assert echelon == canonical_factors(factors[::-1])
    for ones in assignments(names):
        is_on = all(parity(factor, ones) for factor in factors)
        assert is_on == (echelon is not None and all(parity(factor, ones) for factor in echelon))
        assert (sum(a for monomial, a in terms.items() if monomial <= ones) - angle * is_on) % TURN == 0


@pytest.mark.parametrize(
    ("limit", "message"),
    [({"timeout": 0.05}, "timeout"), ({"max_memory": 1e6}, "max_memory")],
)
def test_one_huge_expansion_keeps_to_the_limits(limit, message):
    work = phase_over(range(61), Expansion(), Budget(**limit))
    work.add_linear(60, to_angle(Fraction(1, 3)))
    with pytest.raises(BudgetError, match=message):
        work.substitute_polynomial(60, [{x, x + 1} for x in range(0, 60, 2)] + [{x} for x in range(60)])


def test_a_limit_on_steps():
    work = phase_over(range(9), Expansion(), Budget(), 5)
    with pytest.raises(BudgetError, match="more steps"):
        work.add_terms({frozenset(triple): PI for triple in itertools.combinations(range(9), 3)})
    assert len(work.all_monomials()) == 5
