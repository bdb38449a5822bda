"""The constants of `pzxsum/evaluation/stabilizer/costs.py`."""

import math
from collections.abc import Iterator
from fractions import Fraction

from benchmarks.cases.sums import random_sum
from pzxsum import PathSum, Scalar
from pzxsum.budget import UNLIMITED
from pzxsum.evaluation.job import Job
from pzxsum.evaluation.stabilizer.branching import BranchSearch
from pzxsum.evaluation.stabilizer.decomposition import DecompositionJob

_T = Fraction(1, 4)


def _probed(ps: PathSum) -> Job:
    job = DecompositionJob(ps)
    for _ in range(2):  # A long job changes its moves after the first.
        job.probe(200, UNLIMITED)
    return job


def _branches(ps: PathSum) -> Job:
    """Down to the summands that the kernel could take, which are left unevaluated."""
    search = BranchSearch(ps, UNLIMITED, lambda _: [], lambda *_: Scalar(0))
    job = search.improve(0, math.inf)
    assert job is not None
    return job


def cases() -> Iterator[tuple[str, Job]]:
    yield "DECOMPOSITION_SETUP", _probed(random_sum(8, 0.5, _T))
    yield "DECOMPOSITION_LEAF_STEP", _probed(random_sum(57, 0.5, _T))
    yield "DECOMPOSITION_NODE_STEP", _probed(random_sum(60, 0.5, 0, cubic=20))
    yield "BRANCH_NODE", _branches(random_sum(22, 0.5, 0.1234567))
    yield "BRANCH_VARIABLE", _branches(random_sum(300, 0.9, 0.1234567, band=3))
    yield "BRANCH_TERM", _branches(random_sum(200, 0.5, _T))
