"""The constants of `pzxsum/evaluation/enumeration/costs.py`."""

import random
from collections.abc import Iterator
from fractions import Fraction

import pzxsum
from benchmarks.cases.sums import random_sum
from pzxsum.evaluation.enumeration.jobs import BitSlicedJob, TableJob
from pzxsum.evaluation.job import Job

_T = Fraction(1, 4)


def _products(size: int, count: int, weight: int, phase: Fraction) -> pzxsum.PathSum:
    """Each has two factors, which are parities of so many variables."""
    rng, xs = random.Random(size), pzxsum.variables(size)

    def parity() -> pzxsum.BooleanPolynomial:
        return pzxsum.BooleanPolynomial(frozenset((x,)) for x in rng.sample(range(size), weight))

    return pzxsum.PathSum(xs, phases={(parity(), parity()): phase for _ in range(count)})


def cases() -> Iterator[tuple[str, Job]]:
    yield "TABLE_SETUP", TableJob(random_sum(3, 0.5, _T / 2), exact=True)
    yield "TABLE_PATH", TableJob(random_sum(22, 0.5, _T / 2), exact=True)
    yield "TABLE_FLOAT_PATH", TableJob(random_sum(21, 0.5, 0.1234567), exact=False)
    yield "TABLE_PRODUCT", TableJob(_products(20, 30, 7, _T / 2), exact=True)
    yield "SLICED_SETUP", BitSlicedJob(random_sum(8, 0.5, _T))
    yield "SLICED_PATH", BitSlicedJob(_products(32, 100, 1, _T))
    yield "SLICED_PASS", BitSlicedJob(_products(28, 20, 7, _T))
    yield "SORTED_SHARE", BitSlicedJob(random_sum(33, 0.5, _T))
