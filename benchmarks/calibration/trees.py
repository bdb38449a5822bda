"""The constants of `pzxsum/evaluation/trees/costs.py`."""

import math
from collections.abc import Iterator
from fractions import Fraction

from benchmarks.cases.sums import random_sum
from pzxsum.budget import UNLIMITED
from pzxsum.evaluation.job import Job, Search
from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.evaluation.trees.network import network_of
from pzxsum.evaluation.trees.precise import precise_choice
from pzxsum.evaluation.trees.search import TreeSearch
from pzxsum.evaluation.trees.tracked import tracked

_T = Fraction(1, 4)


def _tree(size: int, density: float, band: int | None = None) -> TreeJob:
    job = TreeSearch(network_of(random_sum(size, density, _T, band)), UNLIMITED).improve(0.1, math.inf)
    assert job is not None
    return job


def cases() -> Iterator[tuple[str, Job | Search]]:
    chain, band, sparse = _tree(1000, 0.9, 2), _tree(120, 0.9, 17), _tree(105, 0.045)
    yield "STEP", chain
    yield "CACHED_ENTRY", band
    yield "UNCACHED_ENTRY, FRESH_ENTRY", _tree(40, 0.9, 23)
    yield "OPERATION", sparse
    yield "TRACKED_STEP", tracked(chain)
    yield "TRACKED_ENTRY", tracked(band)
    yield "TRACKED_OPERATION", tracked(sparse)
    for name, size, width in (("PRECISE_STEP", 300, 2), ("PRECISE_OPERATION", 40, 12)):
        yield name, precise_choice("", random_sum(size, 0.9, _T, width), UNLIMITED).jobs[0]
    yield "ROTATION, ROTATION_WORD", TreeSearch(network_of(random_sum(200, 0.03, 0.3)), UNLIMITED)
