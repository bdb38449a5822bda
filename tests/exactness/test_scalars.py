"""Scalars compare exactly or not at all, divide exactly, and know how far rounding has moved them."""

import math
import operator
import pickle
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pzxsum import BudgetError, PathSum, Scalar, evaluate, variables
from pzxsum.algebra.angles import is_exact_phase, read_phase, to_angle
from pzxsum.algebra.scalar import as_stored, from_roots, inexact, log2_error, log2_range

seeded = settings(max_examples=60, deadline=None, derandomize=True, database=None)
phases = st.builds(Fraction, st.integers(-40, 40), st.sampled_from([1, 2, 4, 16, 3, 5, 7, 9, 12]))
combinations = st.lists(st.tuples(phases, st.integers(-3, 3)), min_size=1, max_size=4)

_DYADIC = [Fraction(1, 2 ** (i + 2)) for i in range(28)]
_ODD = [Fraction(1, 101 + i) for i in range(28)]


def roots(*terms):
    return from_roots((to_angle(Fraction(phase)), count) for phase, count in terms)


def long_product(angles):
    xs = variables(len(angles))
    return evaluate(PathSum(xs, phases=dict(zip(xs, angles, strict=True))))


@pytest.mark.parametrize("angles", [_DYADIC, _ODD], ids=["dyadic", "odd"])
@pytest.mark.parametrize("bits", [80, 100_000])
def test_a_long_product_differs_from_a_nearby_multiple(angles, bits):
    s = long_product(angles)
    near = s * (1 + Fraction(1, 2**bits))
    assert s.is_exact and near.is_exact and s != near
    assert (near - s).is_exact and near - s == s / 2**bits
    assert (near / s).is_exact and near / s == 1 + Fraction(1, 2**bits)
    assert s * s.conjugate() < near * near.conjugate()


@pytest.mark.parametrize("seed", range(3))
def test_a_long_product_equals_itself_in_another_order(seed):
    s, t = long_product(_DYADIC), long_product(random.Random(seed).sample(_DYADIC, len(_DYADIC)))
    assert s == t and hash(s) == hash(t)
    assert s != long_product(_DYADIC[:-1]) * roots((0, 1), (_DYADIC[-1] + Fraction(1, 2**200), 1))


def test_long_products_with_no_factor_in_common_are_told_apart():
    s, t = (
        math.prod(roots((0, 1), (phase + shift, 1)) for phase in _DYADIC)
        for shift in (0, Fraction(1, 2**600))
    )
    assert s != t and t * t.conjugate() < s * s.conjugate()


def test_a_comparison_that_cannot_be_made_says_so():
    # (1 + z)(1 - z) = 1 - z², so the two are equal, but they are written with other factors.
    s = math.prod(roots((0, 1), (phase, sign)) for sign in (1, -1) for phase in _ODD)
    t = math.prod(roots((0, 1), (2 * phase, -1)) for phase in _ODD)
    with pytest.raises(BudgetError, match="too many terms"):
        operator.eq(s, t)


@seeded
@given(combinations, combinations)
def test_quotients_of_roots_of_any_order_are_exact(left, right):
    a, b = roots(*left), roots(*right[:3])
    if b and math.lcm(*(phase.denominator for phase, _ in right[:3])) < 200:
        assert (a / b).is_exact and a / b * b == a
        assert complex(a / b) == pytest.approx(complex(a) / complex(b), abs=1e-9)


def test_a_rational_sum_of_roots_hashes_and_prints_as_the_fraction():
    one = roots(*((Fraction(2 * k, 7), -1) for k in range(1, 7)))
    assert one / 3 == Fraction(1, 3) and hash(one * Fraction(1, 3)) == hash(Fraction(1, 3))
    b = roots((0, 2), (Fraction(1, 5), 1))
    assert str(b * one / (3 * b)) == "1/3"


def test_fine_and_odd_roots_together():
    assert roots(*((Fraction(2 * k, 3) + Fraction(1, 2**3000), 1) for k in range(3))) == 0


@seeded
@given(st.lists(st.tuples(st.sampled_from("+-*/"), combinations), min_size=1, max_size=8), combinations)
def test_the_error_bound_holds_through_arithmetic(steps, first):
    functions = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
    with mpmath.workprec(400):

        def true(terms):
            return sum(n * mpmath.expjpi(mpmath.mpf(p.numerator) / p.denominator) for p, n in terms)

        value, expected = inexact(roots(*first)), true(first)
        for symbol, terms in steps:
            if roots(*terms):
                value = functions[symbol](value, inexact(roots(*terms)))
                expected = functions[symbol](expected, true(terms))
        assert abs(complex(value) - expected) <= 2 ** log2_error(value) + mpmath.mpf(2) ** -300 < 1e-3
        low, high = log2_range(value)
        assert (
            2**low <= abs(expected) + mpmath.mpf(2) ** -300
            and abs(expected) <= 2**high + mpmath.mpf(2) ** -300
        )


def test_a_pickle_keeps_the_bound():
    third = inexact(Scalar(Fraction(1, 3)))
    assert log2_error(pickle.loads(pickle.dumps(third))) == log2_error(third) > -60
    assert as_stored(third) == Fraction(1 / 3) and as_stored(third).is_exact


@seeded
@given(phases, st.integers(46, 200))
def test_a_fraction_is_never_altered(simple, bits):
    phase = simple + Fraction(1, 2**bits)
    assert read_phase(phase) == phase
    assert read_phase(Fraction(1 / 3)) == Fraction(1 / 3) and not is_exact_phase(Fraction(1 / 3))


@pytest.mark.parametrize(
    "phase", [Scalar(Fraction(1, 4) + Fraction(1, 2**70)), mpmath.fadd(0.25, 2.0**-70, exact=True)]
)
def test_a_number_that_a_float_cannot_hold_is_no_simple_fraction(phase):
    assert not is_exact_phase(read_phase(phase))
    assert read_phase(np.float32(0.25)) == read_phase(Scalar(Fraction(1, 4))) == Fraction(1, 4)
