"""Each way to a lower rank by itself, against tensors in NumPy."""

import itertools
import random

import numpy as np
import pytest

from pzxsum.budget import UNLIMITED, Budget
from pzxsum.errors import BudgetError
from pzxsum.synthesis.ranks.cubic import columns_of, products_of
from pzxsum.synthesis.ranks.flips_kernel import Walk
from pzxsum.synthesis.ranks.multipliers import as_multiplier
from pzxsum.synthesis.ranks.todd_kernel import Table

MODULI = {
    2: 0b111,
    3: 0b1011,
    4: 0b10011,
    5: 0b100101,
    6: 0b1000011,
    8: 0x11B,
    9: 0x203,
    10: 0x409,
    16: 0x1002B,
}


def bits(masks, rank):
    return np.array([[mask >> place & 1 for place in range(rank)] for mask in masks], float).reshape(-1, rank)


def signature(columns, rank):
    rows = bits(columns, rank)
    return np.einsum("ra,rb,rc->abc", rows, rows, rows, optimize=True) % 2


def tensor(products, rank):
    return (
        np.einsum("ra,rb,rc->abc", *(bits(side, rank) for side in zip(*products, strict=True)), optimize=True)
        % 2
    )


def schoolbook(n, modulus):
    powers = [1]
    for _ in range(2 * n):
        powers.append(min(powers[-1] << 1, powers[-1] << 1 ^ modulus))
    return [(1 << i, 1 << n + j, powers[i + j] << 2 * n) for i in range(n) for j in range(n)]


@pytest.mark.parametrize(("rank", "count"), [(1, 3), (4, 12), (6, 40), (9, 130), (14, 70), (56, 90)])
def test_every_move_keeps_the_signature_and_saves_what_it_says(rank, count):
    rng = random.Random(rank)
    columns = [rng.getrandbits(rank) for _ in range(count)] + columns_of(
        [[rng.getrandbits(rank) for _ in "abc"]]
    )
    table, expected = Table(columns, rank, 0, UNLIMITED), signature(columns, rank)
    for step in range(30):
        before = len(table)
        gain = table.move(rng.choice([1, 1000]), rng.choice([1, 1, 0, -1]), step % 4 == 0)
        assert before - len(table) == (gain or 0)
        assert np.array_equal(signature(table.listed(), rank), expected)
    assert len(table) < len(columns)


@pytest.mark.parametrize(
    ("columns", "least"),
    [
        (range(1, 16), 0),
        (range(1, 15), 1),
        (range(1, 8), 7),
        (columns_of([(1, 2, 4), (8, 16, 32)]), 13),
        (columns_of([(1, 2, 4), (1, 8, 16)]), 11),
        ([], 0),
    ],
)
def test_known_least_counts(columns, least):
    table = Table(columns, 6, 0, UNLIMITED)
    while table.move(1000):
        pass
    assert len(table) == least


def test_a_table_ends_only_where_no_move_gains():
    """By trying every z, and every set."""
    for seed in range(12):
        rng = random.Random(seed)
        table = Table([rng.getrandbits(5) for _ in range(25)], 5, seed, UNLIMITED)
        while table.move(1):
            pass
        columns, expected = [*table.listed(), 0], signature(table.listed(), 5)
        sets = np.array(list(itertools.product((0, 1), repeat=len(columns))))
        cubes = np.array([signature([column], 5).ravel() for column in range(32)])
        for z in range(1, 32):
            moved = np.array(columns) ^ sets[sets.sum(1) % 2 == 0] * z
            present = (moved[:, :, None] == np.arange(32)).sum(1) % 2
            valid = present[(present @ cubes % 2 == expected.ravel()).all(1)]
            assert valid[:, 1:].sum(1).min() == len(table)


def test_a_walk_keeps_the_sum_and_finds_karatsuba_s_product():
    products = schoolbook(2, MODULI[2])
    walk = Walk(products, 0)
    for _ in range(20):
        walk.run(500, 20, UNLIMITED)
        assert np.array_equal(tensor(walk.products(), 6), tensor(products, 6))
    assert len(walk.best) == 3 and np.array_equal(tensor(walk.best, 6), tensor(products, 6))


def test_a_walk_on_a_sum_that_is_zero():
    walk = Walk([(1, 2, 4), (1, 2, 4)], 0)
    walk.run(100, 10, UNLIMITED)
    assert walk.best == []


@pytest.mark.parametrize("seed", range(10))
def test_products_are_found_again_in_their_columns(seed):
    rng = random.Random(seed)
    columns = columns_of([[rng.getrandbits(8) for _ in "abc"] for _ in range(5)])
    assert np.array_equal(signature(columns_of(products_of(columns)), 8), signature(columns, 8))
    assert products_of([*columns, 1, 2, 3]) is None


@pytest.mark.parametrize(
    ("n", "count"), [(2, 3), (3, 6), (4, 9), (5, 15), (6, 15), (8, 24), (9, 30), (10, 33), (16, 60)]
)
def test_a_multiplier_is_recognised_whatever_the_order_of_its_qubits(n, count):
    rng = random.Random(n)
    order = rng.sample(range(3 * n), 3 * n)
    columns = columns_of(schoolbook(n, MODULI[n]))
    columns = [sum((column >> old & 1) << new for old, new in enumerate(order)) for column in columns]
    products = as_multiplier(products_of(columns), rng).other_products(rng)
    assert len(products) <= count
    assert np.array_equal(signature(columns_of(products), 3 * n), signature(columns, 3 * n))


@pytest.mark.parametrize(
    "products",
    [schoolbook(4, 0b10000), [*schoolbook(6, MODULI[6]), (1, 1 << 8, 1 << 12)], [(1, 2, 4), (8, 2, 16)]],
    ids=["a ring", "one product more", "no square"],
)
def test_other_sums_are_no_multipliers(products):
    assert all(as_multiplier(products, random.Random(seed)) is None for seed in range(5))


def test_limits_and_bad_columns():
    with pytest.raises(ValueError, match="3 bits"):
        Table([8], 3, 0, UNLIMITED)
    with pytest.raises(BudgetError):
        Table(columns_of(schoolbook(8, MODULI[8])), 24, 0, Budget(1e-9)).move(1000)
    with pytest.raises(BudgetError):
        Walk(schoolbook(8, MODULI[8]), 0).run(10**9, 1000, Budget(1e-9))
