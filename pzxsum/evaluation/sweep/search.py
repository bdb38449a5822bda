"""Looking for the order of nodes that makes a sweep cheapest."""

import math
from collections.abc import Sequence

import numpy as np

from pzxsum.algebra.bit_arrays import pack, word_count
from pzxsum.budget import Budget
from pzxsum.evaluation import costs
from pzxsum.evaluation.enumeration.tables import root_order
from pzxsum.evaluation.job import Job, Search, two_to
from pzxsum.evaluation.sweep.jobs import ExactSweepJob, SweepJob
from pzxsum.evaluation.sweep.schedule import Graph, graph_of, schedule
from pzxsum.pathsum import PathSum

_MAX_RANK = 40
_MAX_EXACT_RANK = 18
_MAX_EXACT_ORDER = 128
_MAX_SLICED = 64
_WORTH_SCHEDULING = 0.9
_MAX_OVERHEAD = 8  # Any more comes from slicing, which a better order may soon end.
_MAX_ANNEALED_NODES = 1024
# A short run must start cool, or it has no time to undo the disorder.
_COOL, _HOT, _HEAT_PER_PASS, _COOLING = 0.005, 0.08, 0.005, 20
_SECONDS_PER_CALL = 0.1


def sweep_job(
    graph: Graph,
    order: Sequence[int],
    budget: Budget,
    max_rank: int = _MAX_RANK,
    max_sliced: int = 0,
    *,
    exact: bool = False,
) -> Job | None:
    """The sweep along an order, sliced to fit the memory; None if it would pass the limits."""
    roots = root_order(graph.angles) if exact else 2
    if roots is None or roots.bit_count() > 1 or roots > _MAX_EXACT_ORDER:
        return None
    if not budget.has_memory(two_to(max_rank + 4)):
        max_rank = max(0, min(max_rank, int(math.log2(budget.memory)) - 4))
    while plan := schedule(graph, order, max_rank, max_sliced):
        budget.check("planning")
        job = ExactSweepJob(graph, plan, roots) if exact else SweepJob(graph, plan)
        if not plan.width or budget.has_memory(job.memory):
            return job
        max_rank = max(0, plan.width - math.ceil(math.log2(job.memory / budget.memory)))
    return None


class SweepSearch(Search):
    """Starts from the order of the gates, and goes on from its best order at each call."""

    def __init__(self, graph: Graph, budget: Budget, *, exact: bool = False) -> None:
        self.graph, self.budget, self.exact = graph, budget, exact
        self.order: Sequence[int] = range(len(graph.angles))
        count = len(self.order)
        self._seconds_per_move = (
            count * (30 + min(count / 4, 30) * word_count(count) / 2) * costs.ORDER_SEARCH_WORD
        )
        self.can_anneal = 3 <= count <= _MAX_ANNEALED_NODES
        self.setup = count * costs.SWEEP_STEP / 8
        self._entries = self._ideal = math.inf  # The latter is the time if all fitted in the cache.
        self._overhead = 1.0
        self._rng = np.random.default_rng(0)

    def anneal(self, effort: float) -> None:
        from pzxsum.algebra.bit_kernels import call
        from pzxsum.evaluation.sweep.order_kernel import anneal

        count = len(self.order)
        moves = self._rng.random((1 + int(effort / self._seconds_per_move), 3))
        moves[:, 2] = np.geomspace(1, 1 / _COOLING, len(moves)) * np.clip(
            _HEAT_PER_PASS * len(moves) / count, _COOL, _HOT
        )
        place = {node: position for position, node in enumerate(self.order)}
        neighbours = [[place[other] for other in self.graph.neighbours[node]] for node in self.order]
        rows = pack(neighbours, range(count), word_count(count))
        order, best = np.array(self.order, np.int64), np.array(self.order, np.int64)
        chunk = 1 + int(_SECONDS_PER_CALL / self._seconds_per_move)
        for start in range(0, len(moves), chunk):
            self.budget.check("planning")
            self._entries = call(
                anneal, self.budget, rows, order, moves[start : start + chunk], best, self._entries
            )
        self.order = best.tolist()

    def _job(self, graph: Graph) -> Job | None:
        max_rank = _MAX_EXACT_RANK if self.exact else _MAX_RANK
        return sweep_job(graph, self.order, self.budget, max_rank, _MAX_SLICED, exact=self.exact)

    def improve(self, effort: float, to_beat: float) -> Job | None:
        before = self._ideal
        if self.can_anneal:
            self.anneal(effort)
            self._ideal = self._entries * (
                costs.SWEEP_EXACT_ENTRY if self.exact else costs.SWEEP_CACHED_ENTRY
            )
        else:
            self._ideal = min(self._ideal, len(self.order) * costs.SWEEP_STEP)
        job = self._job(self.graph) if self._ideal < min(to_beat, _WORTH_SCHEDULING * before) else None
        if job is not None:
            self._overhead = min(_MAX_OVERHEAD, job.seconds / self._ideal)
        self.seconds = self._ideal * self._overhead
        return job

    def again(self, ps: PathSum) -> Job | None:
        graph = graph_of(ps)
        return self._job(graph) if graph is not None and len(graph.angles) == len(self.order) else None
