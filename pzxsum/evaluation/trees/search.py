"""Looking for a contraction tree with cotengra, and slicing it to fit the memory."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from pzxsum.budget import Budget
from pzxsum.errors import InputError, PzxsumError
from pzxsum.evaluation import costs
from pzxsum.evaluation.job import Job, Search, Stop
from pzxsum.evaluation.runner import run_stoppable
from pzxsum.evaluation.trees.annealing import annealed
from pzxsum.evaluation.trees.contraction import Path, TreeJob
from pzxsum.evaluation.trees.network import Indices, Network, network_of
from pzxsum.pathsum import PathSum

# Above this width one step cannot be interrupted within a second.
_MAX_WIDTH = 24
_HOPELESS_WIDTH = 50
_SLICED_PER_STAGE = 4
_GREEDY_TRIALS = 2
_WORTH_ANNEALING_SECONDS = 0.02
_FIRST_SYMBOL = 0xE000  # cotengra wants each index as one character, and these are past the surrogates.


def _pairwise(steps: Sequence[Sequence[int]], leaves: int) -> Path:
    """cotengra's steps may take one tensor, or many."""
    numbers, path = list(range(leaves)), list[tuple[int, int]]()
    for first, *others in steps:
        result = numbers[first]
        for other in others:
            path.append((result, numbers[other]))
            result = leaves + len(path) - 1
        numbers.append(result)
    if sorted(itertools.chain.from_iterable(path)) != list(range(2 * leaves - 2)):
        raise PzxsumError("The optimizer's path does not use each tensor once. Pass another one as optimize.")
    return path


class TreeSearch(Search):
    """cotengra's random greedy search, then annealing at each call; or the user's own `optimize`."""

    def __init__(self, network: Network, budget: Budget, optimize: Any = None, output: Indices = ()) -> None:
        self.network, self.budget, self.optimize, self.output = network, budget, optimize, output
        # An index that occurs once costs cotengrust an extra step, and with those its node numbers can overflow.
        uses = Counter(index for indices in (*network.indices, output) for index in indices)
        inputs = [
            tuple(chr(_FIRST_SYMBOL + i) for i in indices if uses[i] > 1) for indices in network.indices
        ]
        sizes = {symbol: 2 for indices in inputs for symbol in indices}
        self._problem = inputs, tuple(chr(_FIRST_SYMBOL + index) for index in output), sizes
        self.setup = len(inputs) * costs.TREE_SEARCH_SETUP
        self._unsliced: TreeJob | None = None
        self._best: TreeJob | None = None
        self._seeds = itertools.count(1)

    def improve(self, effort: float, to_beat: float) -> TreeJob | None:
        if self.optimize is not None and self._unsliced is not None:
            return None
        seconds = effort + self.setup if self.optimize is None else math.inf
        return run_stoppable(lambda stop: self._search(effort, to_beat, stop), seconds, self.budget)

    def again(self, ps: PathSum) -> Job | None:
        network = network_of(ps)
        if self._best is None or network.indices != self.network.indices:
            return None
        return TreeJob(network, self._best.path, self._best.sliced)

    def _search(self, effort: float, to_beat: float, stop: Stop) -> TreeJob:
        job = self._unsliced = self._polished(self._unsliced or self._first_tree(), effort, stop)
        while job.width > _MAX_WIDTH or not self.budget.has_memory(job.memory):
            stop.check()
            if job.seconds > to_beat or not len(self.output) < job.width <= _HOPELESS_WIDTH:
                break
            # Slicing in stages, with annealing between, costs far less than slicing at once.
            width = min(_MAX_WIDTH, job.width - math.ceil(math.log2(max(1, job.memory / self.budget.memory))))
            width = max(len(self.output), width, job.width - _SLICED_PER_STAGE)
            job = self._polished(self._sliced(job, width), effort / 4, stop)
        if job.seconds < self.seconds:
            self._best, self.seconds = job, job.seconds
        return job

    def _polished(self, job: TreeJob, effort: float, stop: Stop) -> TreeJob:
        if self.optimize is not None or job.work * costs.TREE_ENTRY < _WORTH_ANNEALING_SECONDS:
            return job
        return annealed(job, effort, next(self._seeds), stop)

    def _sliced(self, job: TreeJob, width: int) -> TreeJob:
        import cotengra

        tree = cotengra.ContractionTree.from_path(*self._problem, ssa_path=job.path)
        for index in job.sliced:
            tree.remove_ind_(chr(_FIRST_SYMBOL + index))
        tree.slice_(target_size=1 << width, seed=0, allow_outer=False, max_repeats=4)
        return TreeJob(self.network, job.path, _numbers(tree.sliced_inds), self.output)

    def _first_tree(self) -> TreeJob:
        import cotengra

        count, sliced = len(self.network.indices), []
        if count < 3:
            steps = [range(count)]
        elif self.optimize is None:
            greedy = cotengra.RandomGreedyOptimizer(_GREEDY_TRIALS, seed=0, parallel=False)
            steps = greedy.ssa_path(*self._problem)
        else:
            try:
                tree = cotengra.array_contract_tree(
                    *self._problem, optimize=self.optimize, canonicalize=False
                )
            except (KeyError, TypeError, ValueError, IndexError) as error:
                raise InputError(
                    f"cotengra cannot use optimize={self.optimize!r} ({error}). "
                    "Give a preset such as 'greedy', or a cotengra optimizer."
                ) from error
            steps, sliced = tree.get_ssa_path(), _numbers(tree.sliced_inds)
        return TreeJob(self.network, _pairwise(steps, count), sliced, self.output)


def _numbers(symbols: Iterable[str]) -> list[int]:
    return [ord(symbol) - _FIRST_SYMBOL for symbol in symbols]
