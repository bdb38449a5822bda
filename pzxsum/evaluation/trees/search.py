"""Looking for a cheap contraction tree, and slicing it to fit the memory."""

import itertools
import math
from typing import Any

import numpy as np

from pzxsum.budget import Budget
from pzxsum.evaluation.job import Job, Search, Stop
from pzxsum.evaluation.runner import run_stoppable
from pzxsum.evaluation.trees import costs
from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.evaluation.trees.network import Indices, Network, network_of
from pzxsum.evaluation.trees.optimizers import optimizers_tree
from pzxsum.evaluation.trees.tree_kernel import Annealer, Elimination
from pzxsum.pathsum import PathSum

# Above this width one step in NumPy cannot be interrupted within a second.
_MAX_WIDTH = 24
_HOPELESS_WIDTH, _MAX_SLICED = 50, 62
_LONG_TASK_SECONDS, _TASKS_TO_SHARE, _SHARING_OVERHEAD = 0.02, 8, 1.1
_GREEDY_SHARE, _MAX_GREEDY_TRIALS, _SPREAD = 0.2, 32, 0.5
_WARM, _SLICED_WARM, _COLD, _TEMPERATURES = 3.0, 6.0, 14.0, 12
_MAX_NETWORK_BITS = 1 << 27


def setup_seconds(ps: PathSum) -> float:
    """For the network and a first tree."""
    return len(ps.phase) * (costs.NETWORK_TERM + costs.GREEDY_TENSOR)


def annealed(job: TreeJob, effort: float, seed: int, stop: Stop, warm: float = _WARM) -> TreeJob:
    """A job that is no slower, found in about `effort` seconds."""
    steps, count = len(job.path), job.network.index_count
    sweeps = effort / max(1, steps) / (costs.ROTATION + (count // 64 + 1) * costs.ROTATION_WORD)
    if steps < 3 or sweeps < 1 or count * steps > _MAX_NETWORK_BITS:
        return job
    ranks = np.minimum(np.arange(count + 1), len(costs.SIZES) - 1)
    prices = costs.SIZES[ranks] * costs.OPERATION, costs.ENTRY_PRICES[ranks]
    annealer = Annealer(job.network, job.path, job.sliced, job.output, *prices, seed)
    stages = int(min(sweeps, _TEMPERATURES))
    for stage in range(1, stages + 1):
        annealer.run(warm + (_COLD - warm) * stage / stages, int(sweeps / stages), stop.flag)
        stop.check()
    return min(job, TreeJob(job.network, annealer.best_path(), job.sliced, job.output), key=_seconds)


def _seconds(job: Job) -> float:
    return job.seconds


def _sliced_once(job: TreeJob) -> TreeJob | None:
    """On the index that most of the work and most of the entries have, since those are not done twice."""
    _, _, operations, entries, _ = job.survey
    shares = np.where(entries > 0, operations / job.work + entries / job.written, 0)
    shares[list(job.output)] = 0
    if not shares.any() or len(job.sliced) == _MAX_SLICED:
        return None
    return TreeJob(job.network, job.path, [*job.sliced, int(shares.argmax())], job.output)


def _shared(job: TreeJob) -> TreeJob:
    """With a few slices for the cores to share, where these add little work."""
    while job.task_count < _TASKS_TO_SHARE and _LONG_TASK_SECONDS < job.seconds / job.task_count < math.inf:
        sliced = _sliced_once(job)
        if sliced is None or sliced.seconds > _SHARING_OVERHEAD * job.seconds:
            break
        job = sliced
    return job


class TreeSearch(Search):
    """Greedy trees and annealing at each call; or the user's own `optimize`."""

    def __init__(self, network: Network, budget: Budget, optimize: Any = None, output: Indices = ()) -> None:
        self.network, self.budget, self.output = network, budget, output
        self.optimize = optimize if len(network.indices) > 2 else None
        self.setup = len(network.indices) * costs.GREEDY_TENSOR
        self._unsliced: TreeJob | None = None
        self._best: TreeJob | None = None
        self._seeds = itertools.count(1)

    def improve(self, effort: float, to_beat: float) -> TreeJob | None:
        if self.optimize is None:
            seconds = effort + self.setup
        elif self._unsliced is None:
            effort, seconds = 0, math.inf
        else:
            return None
        return run_stoppable(lambda stop: self._search(effort, to_beat, stop), seconds, self.budget)

    def again(self, ps: PathSum) -> Job | None:
        network = network_of(ps, budget=self.budget)
        if self._best is None or network.indices != self.network.indices:
            return None
        return TreeJob(network, self._best.path, self._best.sliced)

    def _search(self, effort: float, to_beat: float, stop: Stop) -> TreeJob:
        job = self._unsliced = self._polished(self._start(effort, stop), effort, stop)
        # Slicing one index at a time, with annealing between, costs far less than slicing at once.
        each = effort / max(4, job.width - _MAX_WIDTH)
        while job.width > _MAX_WIDTH or not self.budget.has_memory(job.memory):
            stop.check()
            is_worth_it = job.seconds <= to_beat and len(self.output) < job.width <= _HOPELESS_WIDTH
            if not is_worth_it or (sliced := _sliced_once(job)) is None:
                break
            job = self._polished(sliced, each, stop, _SLICED_WARM)
        if self.optimize is None and job.seconds <= to_beat:
            job = _shared(job)
        if job.seconds < self.seconds:
            self._best, self.seconds = job, job.seconds
        return job

    def _start(self, effort: float, stop: Stop) -> TreeJob:
        """The best tree so far, unless a few more greedy ones hold a better."""
        if self.optimize is not None:
            return optimizers_tree(self.network, self.output, self.optimize)
        best = self._unsliced or self._greedy(stop)
        for _ in range(min(_MAX_GREEDY_TRIALS, int(_GREEDY_SHARE * effort / (self.setup + costs.SLICE)))):
            if best.seconds > effort:
                best = min(best, self._greedy(stop), key=_seconds)
        return best

    def _greedy(self, stop: Stop) -> TreeJob:
        path = Elimination(self.network, self.output, _SPREAD, next(self._seeds)).run(stop.flag)
        stop.check()
        return TreeJob(self.network, path, (), self.output)

    def _polished(self, job: TreeJob, effort: float, stop: Stop, warm: float = _WARM) -> TreeJob:
        # The jobs in NumPy take the same tree, and far longer for each entry.
        worthwhile = (1 - _GREEDY_SHARE) * min(effort, job.written * costs.TRACKED_ENTRY)
        return annealed(job, worthwhile, next(self._seeds), stop, warm)
