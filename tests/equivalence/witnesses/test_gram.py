"""The bounds on the angle between two outputs."""

import math

import pytest

from pzxsum.algebra.angles import PI
from pzxsum.algebra.scalar import from_float, from_polar
from pzxsum.equivalence.witnesses.gram import Gram


@pytest.mark.parametrize("halvings", [0, 1, 5, 15, 18, 19, 20, 21, 22, 25, 30, 60])
def test_an_exact_overlap_gives_narrow_bounds_on_any_angle(halvings):
    low, high = Gram((1 + from_polar(0, PI >> halvings)) / 2).log2_sine
    assert low <= math.log2(math.sin(math.pi / 2 ** (halvings + 1))) <= high < low + 0.01


@pytest.mark.parametrize("log2_error", [-40, -20, -9])
def test_the_error_of_an_overlap_widens_them(log2_error):
    low, high = Gram(from_float(0.99, 0, log2_error)).log2_sine
    least, most = (math.log2(1 - (0.99 + sign * 2.0**log2_error) ** 2) / 2 for sign in (1, -1))
    assert low <= least < most <= high
