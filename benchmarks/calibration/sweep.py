"""The constants of `pzxsum/evaluation/sweep/costs.py`."""

from collections.abc import Iterator
from fractions import Fraction

from benchmarks.cases.sums import random_sum
from pzxsum.budget import UNLIMITED
from pzxsum.evaluation.job import Job, Search
from pzxsum.evaluation.sweep.schedule import Graph, graph_of
from pzxsum.evaluation.sweep.search import SweepSearch, sweep_job


def _graph(size: int, density: float, band: int | None = None) -> Graph:
    graph = graph_of(random_sum(size, density, Fraction(1, 4), band))
    assert graph is not None
    return graph


def _banded(size: int, band: int, max_rank: int = 30, exact: bool = False) -> Job:
    job = sweep_job(_graph(size, 0.9, band), range(size), UNLIMITED, max_rank, 10, exact=exact)
    assert job is not None
    return job


class _FreshSearch(SweepSearch):
    """Spends its whole effort each time, where a search that has stalled would not."""

    def improve(self, effort: float, to_beat: float) -> None:
        self.anneal(effort)


def cases() -> Iterator[tuple[str, Job | Search]]:
    yield "TASK", _banded(14, 7, max_rank=1)
    yield "STEP", _banded(5000, 4)
    yield "CACHED_ENTRY", _banded(400, 19)
    yield "UNCACHED_ENTRY, UNCACHED_BIT", _banded(90, 24)
    yield "FRESH_ENTRY", _banded(50, 25)
    yield "EXACT_STEP", _banded(200, 2, exact=True)
    yield "EXACT_ENTRY, EXACT_BIT", _banded(200, 9, exact=True)
    yield "SEARCH_PLACE", _FreshSearch(_graph(150, 0.03), UNLIMITED)
