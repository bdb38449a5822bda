"""Which phases are exact."""

from fractions import Fraction

import pytest

from pzxsum.algebra.angles import disguised, is_exact_phase, read_phase


@pytest.mark.parametrize("phase", [0, 1, 2, -2, Fraction(1, 3), Fraction(-7, 4)])
def test_a_disguised_phase_is_inexact_and_all_but_equal(phase):
    moved = read_phase(disguised(Fraction(phase)))
    assert not is_exact_phase(moved) and not is_exact_phase(moved % 2)
    assert abs(moved - phase) < 2**-60
