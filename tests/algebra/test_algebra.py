"""Scalars and angles."""

import cmath
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pzxsum import InputError, Scalar
from pzxsum.algebra.angles import is_exact_phase, phase_from_radians, read_phase, to_angle
from pzxsum.algebra.scalar import from_polar, from_roots

seeded = settings(max_examples=100, deadline=None, derandomize=True, database=None)
phases = st.builds(Fraction, st.integers(-30, 30), st.sampled_from([1, 2, 4, 8, 3, 5, 6]))
combinations = st.lists(st.tuples(phases, st.integers(-3, 3)), max_size=4)


def roots(*terms):
    return from_roots((to_angle(Fraction(phase)), count) for phase, count in terms)


def approximately(terms):
    return sum(count * cmath.exp(1j * math.pi * phase) for phase, count in terms)


@seeded
@given(combinations, combinations)
def test_arithmetic_is_that_of_complex_numbers(left, right):
    a, b, x, y = roots(*left), roots(*right), approximately(left), approximately(right)
    for exact, expected in [
        (a + b, x + y),
        (a - b, x - y),
        (a * b, x * y),
        (a.conjugate(), np.conj(x)),
        (a**3, x**3),
    ]:
        assert exact.is_exact
        assert complex(exact) == pytest.approx(expected, abs=1e-9)
    assert (a == b) == (abs(x - y) < 1e-9)
    assert bool(b) == (abs(y) > 1e-9)
    assert a.real + a.imag * roots((0.5, 1)) == a
    if b:
        assert complex(a / b) == pytest.approx(x / y, abs=1e-9)


@pytest.mark.parametrize("order", [3, 5, 9, 12, 15, 997])
def test_all_roots_of_unity_add_up_to_exactly_zero(order):
    terms = [(Fraction(2 * k, order) + Fraction(1, 7), 1) for k in range(order)]
    assert roots(*terms) == 0
    assert roots(*terms[1:]) == -roots(terms[0])


def test_division_by_a_dyadic_number_is_exact():
    value = roots((0, 3), (Fraction(1, 8), 1), (Fraction(3, 4), -2))
    assert (1 / value).is_exact
    assert (1 / value) * value == 1


def test_cancelling_terms_keep_their_precision():
    tiny = (from_polar(1) - 1) ** 400
    assert float(tiny) == pytest.approx((math.sqrt(2) - 1) ** 400, rel=1e-12, abs=0)
    assert 0 < tiny < 1e-150


def test_a_long_product_stays_exact_and_short():
    product = math.prod(roots((0, 1), (Fraction(1, 2**k), 1)) for k in range(1, 60))
    assert product.is_exact
    assert abs(product) == pytest.approx(2**60 / math.pi)


@pytest.mark.parametrize("mantissa", [1, 0.75 + 0.5j])
def test_nothing_underflows(mantissa):
    tiny = Scalar(mantissa) / 2**5000
    assert tiny != 0
    assert (tiny * tiny + tiny * tiny).log2_abs == pytest.approx(-9999 + 2 * math.log2(abs(mantissa)))
    assert complex(tiny * 2**5000) == mantissa
    assert "2^" in str(tiny)


def test_comparison_and_hashing_follow_the_numbers():
    half = from_polar(-1) * from_polar(-1)
    assert half == 0.5 == Scalar(0.5)
    assert len({half, 0.5, Fraction(1, 2), Scalar(0.5), roots((Fraction(1, 3), 1)).real}) == 1
    assert len({roots((0.5, 1)), 1j}) == 1
    assert 1 - Scalar(1) / 2**80 < 1
    assert half != math.nan
    assert half == pytest.approx(0.5)
    assert np.allclose([half, half], 0.5)
    assert pickle.loads(pickle.dumps(half)) == half
    assert f"{half:.2f}" == "0.50"
    with pytest.raises(InputError, match="not real"):
        float(roots((0.5, 1)))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Scalar(0), "0"),
        (from_polar(1), "√2"),
        (-from_polar(-3), "-1/(2·√2)"),
        (roots((0.5, -1)), "-i"),
        (from_polar(-60, to_angle(Fraction(1, 3))), "e^(iπ/3)/2^30"),
        ((2 + from_polar(1)) / 4, "(2 + √2)/4"),
        (Scalar(0.5 - 2j), "(0.5 - 2.0i)"),
    ],
)
def test_text(value, text):
    assert str(value) == text


@pytest.mark.parametrize("phase", [Fraction(1, 3), Fraction(354, 997), Fraction(-5, 2**32), Fraction(7)])
def test_floats_near_simple_fractions_are_those_fractions(phase):
    assert phase_from_radians(math.pi * phase.numerator / phase.denominator) == phase
    assert read_phase(float(phase)) == phase


@pytest.mark.parametrize("radians", [0.5, 1e-7, 1e-300, math.pi / 3 + 1e-14, 1234.5])
def test_other_floats_keep_their_value_and_are_inexact(radians):
    phase = phase_from_radians(radians)
    assert not is_exact_phase(phase)
    assert float(phase) * math.pi == pytest.approx(radians, rel=1e-15, abs=0)
    assert phase_from_radians(-radians) == -phase
