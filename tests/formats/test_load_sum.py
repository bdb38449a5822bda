import pytest
from numpy.testing import assert_allclose
from sum_oracle import brute_force, random_sum

from pzxsum.algebra.phase import Expansion
from pzxsum.rewriting.working import WorkingSum, load_sum


@pytest.mark.parametrize("seed", range(5))
def test_a_sum_keeps_its_value_in_the_callers_working_sum(seed):
    ps, work = random_sum(seed, outputs=2, inputs=1), WorkingSum(Expansion(64, 64))
    load_sum(ps, work)
    assert_allclose(brute_force(work.frozen()), brute_force(ps), atol=1e-9)
