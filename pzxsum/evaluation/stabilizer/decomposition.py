"""Evaluation by stabilizer decomposition in the kernel, for up to 63 variables and multiples of π/4."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.evaluation.enumeration.masks import MaskSum, from_eighths, has_eighth_turns_only, masks_of
from pzxsum.evaluation.job import DECOMPOSE, Job, Search, Stop, task_count_for
from pzxsum.evaluation.stabilizer import costs
from pzxsum.evaluation.stabilizer.decomposition_kernel import Tree
from pzxsum.evaluation.stabilizer.sharing import share_of
from pzxsum.pathsum import PathSum

_MAX_VARIABLES = 63
_MAX_TERMS = 2000
_MAX_PROBES_PER_ROUND = 64
# Trying every move pays in long jobs, at the nodes whose trees take a while.
_LONG_SECONDS, _SUBTREE_SECONDS, _NODE_SECONDS = 0.03, 1e-3, 1e-6
_NEVER = _MAX_VARIABLES + 1
_SHARED_SECONDS, _TASK_SETUP_SECONDS = 0.003, 3e-4
_LEAST_TASKS = 6  # A whole number of summands, whether a node has two or three.
_PROBING_SHARE = 0.02  # Of the job's own time.


def fits_kernel(ps: PathSum, known: int = 0) -> bool:
    return (
        len(ps.variables) - known <= _MAX_VARIABLES
        and ps.phase.non_clifford_count() <= _MAX_TERMS
        and has_eighth_turns_only(ps)
    )


def _task_count(seconds: float) -> int:
    """More tasks share the work more evenly, but each finds its own way down the tree. So their number grows slowly."""
    if seconds < _SHARED_SECONDS:
        return 1
    return max(
        _LEAST_TASKS, int(math.sqrt(min(seconds, 1) / _TASK_SETUP_SECONDS)), task_count_for(seconds / 4)
    )


class DecompositionJob(Job):
    """It has no estimates until `probe` is called. Variables that are `known` are 0 instead of summed over."""

    method, detail = DECOMPOSE, "stabilizer terms"
    is_exact = True

    def __init__(self, ps: PathSum, known: Sequence[int] = ()) -> None:
        self._open = masks_of(ps, known)
        self.masks = self._open.given(0) if known else self._open
        self.look_ahead = _NEVER  # From how many variables on.
        self._probes, self._nodes, self._seconds = 0, 0.0, 0.0

    def probe(self, count: int, budget: Budget, effort: float | None = None) -> None:
        """Improve the estimates by so many random paths down the tree.

        With an effort, it stops once it has spent that many seconds or a fair share of the job's own.
        """
        check = partial(budget.check, "planning")
        tree, spent = Tree(self.masks, check, self.look_ahead), 0.0
        for _ in range(count):
            check()
            self._probes += 1
            whole, own = tree.probe(self._probes)
            self._nodes += 1 + whole["nodes"]
            self._seconds += (
                whole["node_steps"] * costs.DECOMPOSITION_NODE_STEP
                + whole["leaf_steps"] * costs.DECOMPOSITION_LEAF_STEP
            )
            spent += costs.PROBE_CALL + own["node_steps"] * costs.DECOMPOSITION_NODE_STEP
            if effort is not None and spent >= min(effort, _PROBING_SHARE * self._seconds / self._probes):
                break
        self.work, self.memory = self._nodes / self._probes, tree.memory
        self.seconds = costs.DECOMPOSITION_SETUP + self._seconds / self._probes
        self.task_count = _task_count(self.seconds)
        if self.look_ahead == _NEVER and self.seconds > _LONG_SECONDS:
            self._start_looking_ahead()

    def _start_looking_ahead(self) -> None:
        """A tree grows about exponentially with its variables. Later probes estimate the new tree afresh."""
        share = math.log(_SUBTREE_SECONDS / _NODE_SECONDS) / math.log(self.seconds / _NODE_SECONDS)
        self.look_ahead = int(share * self.masks.variables.bit_count())
        self._probes, self._nodes, self._seconds = 0, 0.0, 0.0

    def run(self, task: int, stop: Stop) -> Scalar:
        def summands(masks: MaskSum) -> list[Callable[[], MaskSum]]:
            return [partial(MaskSum, *summand) for summand in self._tree(masks, stop).summands() or ()]

        share = share_of(self.masks, task, self.task_count, summands)
        return Scalar(0) if share is None else self._value(share, stop)

    def _tree(self, masks: MaskSum, stop: Stop) -> Tree:
        stop.check()
        return Tree(masks, stop.check, self.look_ahead)

    def _value(self, masks: MaskSum, stop: Stop) -> Scalar:
        """Where the kernel's words overflow, the summands are added here. Those of a leaf never do."""
        values, pending = [], [masks]
        while pending:
            tree = self._tree(pending.pop(), stop)
            if (value := tree.value()) is not None:
                values.append(from_eighths(*value))
            else:
                summands = tree.summands()
                assert summands is not None
                pending += summands
        return sum(values[1:], values[0]) if values else Scalar(0)

    def set_known(self, bits: NDArray[np.bool_]) -> None:
        """For `probe` and `run`."""
        self.masks = self._given(bits)

    def _given(self, bits: NDArray[np.bool_]) -> MaskSum:
        return self._open.given(int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little"))

    def run_rows(self, rows: NDArray[np.bool_], stop: Stop) -> list[Scalar]:
        """The whole value for each row of values of the known variables."""
        return [self._value(self._given(bits), stop) for bits in rows]


class DecompositionSearch(Search):
    """There is only one job to find, but more probes make its estimate better."""

    def __init__(self, ps: PathSum, budget: Budget) -> None:
        self._ps, self._budget = ps, budget
        self._job: DecompositionJob | None = None
        terms = ps.phase.non_clifford_count()
        self.setup = costs.PROBE_TERM * (len(ps.variables) + terms * (1 + (terms / 150) ** 2))

    def improve(self, effort: float, to_beat: float) -> Job:
        job = self._job = self._job or DecompositionJob(self._ps)
        job.probe(_MAX_PROBES_PER_ROUND, self._budget, min(effort / 2, _PROBING_SHARE * to_beat))
        self.seconds = job.seconds
        return job
