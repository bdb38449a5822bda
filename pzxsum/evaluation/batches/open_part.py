"""One part of an `OutputForm`, and the table of its values for all values of its known variables."""

import math
from collections.abc import Set
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pzxsum.budget import Budget
from pzxsum.evaluation.job import two_to
from pzxsum.evaluation.runner import run_stoppable
from pzxsum.evaluation.sweep import costs
from pzxsum.evaluation.sweep.jobs import SweepJob
from pzxsum.evaluation.sweep.schedule import graph_of, schedule
from pzxsum.pathsum import PathSum

_MAX_TABLE_RANK = 30
_TABLE_BYTES_PER_ENTRY = 32


class OpenPart:
    def __init__(self, ps: PathSum, known: Set[int], budget: Budget) -> None:
        self.ps, self.budget = ps, budget
        self.known = [x for x in ps.variables if x in known]
        self.graph = graph_of(ps)
        if self.graph is not None:
            self.known_nodes = [self.graph.nodes[x] for x in self.known]
            self.inner_nodes = sorted(set(range(len(self.graph.angles))).difference(self.known_nodes))

    @cached_property
    def table_job(self) -> SweepJob | None:
        """The sweep that stops at the known variables. Its last basis says what the value depends on."""
        if self.graph is None:
            return None
        fitting = _MAX_TABLE_RANK
        while fitting and not self.budget.has_memory(_TABLE_BYTES_PER_ENTRY << fitting):
            fitting -= 1
        plan = schedule(
            self.graph, self.inner_nodes + self.known_nodes, fitting, 0, len(self.known), budget=self.budget
        )
        return None if plan is None else SweepJob(self.graph, plan)

    @property
    def table_seconds(self) -> float:
        if (job := self.table_job) is None:
            return math.inf
        return job.seconds + two_to(len(job.plan.basis)) * costs.TABLE_ENTRY

    def table(self) -> tuple[NDArray[np.complex128], int]:
        """Entry z, times a power of two, is the value where the basis vectors have the parities z, up to phase."""
        job = self.table_job
        assert job is not None
        return run_stoppable(job.spectrum, self.table_seconds, self.budget)
