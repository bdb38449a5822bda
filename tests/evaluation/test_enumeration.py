"""Enumeration against the definition of a sum."""

import cmath
import pickle
from fractions import Fraction

import numpy as np
import pytest
from sum_oracle import PHASES, numpy_value, random_sum

import pzxsum
from pzxsum.evaluation.enumeration.enumeration_kernel import Blocks
from pzxsum.evaluation.enumeration.jobs import BitSlicedJob, TableJob, bit_sliced_job
from pzxsum.evaluation.enumeration.masks import MaskSum
from pzxsum.evaluation.enumeration.table_steps import fill_steps
from pzxsum.evaluation.job import Stop


def value_of(job, ps):
    return ps.scalar * sum(job.run(task, Stop()) for task in range(job.task_count))


@pytest.mark.parametrize("kind", ["boolean", "clifford+t"])
@pytest.mark.parametrize("size", range(1, 19))
def test_bit_slices_of_every_size(size, kind):
    ps = random_sum(size, size, 3 * size, kind, edges=4 * size)
    job = BitSlicedJob(ps)
    job.task_count = 3 if size > 15 else 1
    value = value_of(pickle.loads(pickle.dumps(job)), ps)
    assert value.is_exact
    assert complex(value) == pytest.approx(numpy_value(ps), abs=1e-7)


@pytest.mark.parametrize("eighths", range(1, 8))
@pytest.mark.parametrize("factors", [1, 2, 3, 4, 7])
def test_products_too_long_to_expand(factors, eighths):
    rng, xs = np.random.default_rng(eighths), pzxsum.variables(17)
    products = [
        tuple(sum((xs[i] for i in rng.choice(17, 7, replace=False)), k % 2) for k in range(factors))
        for _ in range(2)
    ]
    ps = pzxsum.PathSum(xs, phases=dict.fromkeys([*products, *xs], Fraction(eighths, 4)))
    assert complex(value_of(BitSlicedJob(ps), ps)) == pytest.approx(numpy_value(ps), abs=1e-7)


@pytest.mark.parametrize("gates", [0, 1, 5, 17])
@pytest.mark.parametrize("seed", range(4))
def test_blocks_sorted_by_the_parity_of_the_phase(seed, gates):
    rng, xs = np.random.default_rng(seed), pzxsum.variables(17)

    def form(weight):
        return sum((xs[i] for i in rng.choice(17, weight, replace=False)), int(rng.integers(2)))

    phases = {form(1 + k % 3): Fraction(1 + 2 * (k % 4), 4) for k in range(gates)}
    phases |= {(form(1), form(2)): Fraction(1 + 2 * (k % 2), 2) for k in range(20)}
    phases |= {(form(6), form(6)): Fraction(1, 2) for _ in range(seed % 2)}
    ps = pzxsum.PathSum(xs, sign=sum(form(1) * form(1) * form(1) for _ in range(20)), phases=phases)
    job = BitSlicedJob(ps)
    assert Blocks(job.masks).is_sorted
    assert complex(value_of(job, ps)) == pytest.approx(numpy_value(ps), abs=1e-7)


def test_long_parities_are_expanded_in_a_large_sum():
    xs = pzxsum.variables(26)
    ps = pzxsum.PathSum(xs, phases=dict.fromkeys([*xs, sum(xs[5:20], 1)], Fraction(1, 4)))
    job, omega = BitSlicedJob(ps), cmath.exp(0.25j * cmath.pi)
    assert Blocks(job.masks).is_sorted
    expected = ((1 + omega) ** 16 + (omega - 1) * (1 - omega) ** 15) / 2 * (1 + omega) ** 11
    assert complex(value_of(job, ps)) == pytest.approx(expected, rel=1e-12)


def test_a_block_in_which_every_path_counts_the_same_way():
    """The counts in single bytes are then as large as they can be."""
    assert Blocks(MaskSum(2**15 - 2, [], [(4, (2,)), (4, (3,))])).count(0, 1)[4] == 2**14
    xs = pzxsum.variables(16)
    ps = pzxsum.PathSum(xs, phases={xs[0]: 1, xs[15]: 1, (xs[0], xs[15]): 1})
    assert value_of(BitSlicedJob(ps), ps) == -(2**15)


def test_the_last_blocks_of_the_largest_sum():
    """The last two Gray-code ranks have the top outer variable set, and no other but the first."""
    masks = MaskSum(2**63 - 2, [], [(1, (1 << x,)) for x in range(1, 63)])
    counts = Blocks(masks).count(2**48 - 2, 2**48)
    omega = cmath.exp(0.25j * cmath.pi)
    assert sum(n * omega**k for k, n in enumerate(counts)) == pytest.approx(omega * (1 + omega) ** 15)


def test_sums_that_the_kernel_cannot_take():
    assert bit_sliced_job(pzxsum.PathSum(pzxsum.variables(63))) is None
    assert bit_sliced_job(random_sum(0, kind="dyadic", terms=20)) is None
    with pytest.raises(ValueError, match="1 to n"):
        Blocks(MaskSum(0b1010, [], []))
    with pytest.raises(ValueError, match="ranks"):
        Blocks(MaskSum(0b110, [], [])).count(0, 2)
    with pytest.raises(ValueError, match="power of two"):
        fill_steps(np.empty(3, np.uint64), [], [], 0, 8)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("kind", PHASES)
@pytest.mark.parametrize("size", [1, 5, 9, 17])
def test_tables(size, kind, exact):
    ps = random_sum(size, size, 9, kind)
    value = value_of(TableJob(ps, exact), ps)
    assert complex(value) == pytest.approx(numpy_value(ps), abs=1e-7)
    if kind != "any":
        assert value.is_exact == exact


def test_a_table_with_more_factors_than_a_word_has_bits():
    table = np.empty(8, np.uint64)
    fill_steps(table, [(0b1010, 5)], [([(0b0001, False)] * 64 + [(0b1100, False)], 3)], 1, 7)
    assert table.tolist() == [0, 3, 5, 1, 0, 0, 5, 5]
