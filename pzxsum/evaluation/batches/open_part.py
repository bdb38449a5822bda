"""The values of one part of an `OutputForm` for many values of its known variables at once."""

import math
from collections.abc import Mapping, Set
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import unit
from pzxsum.algebra.boolean import AFFINE_TRUE, UNIT
from pzxsum.algebra.scalar import Scalar, from_float
from pzxsum.budget import Budget, core_count
from pzxsum.evaluation import costs
from pzxsum.evaluation.batches.output_form import Bits
from pzxsum.evaluation.job import task_count_for
from pzxsum.evaluation.planning.evaluator import Choice, choose, staged_residuals
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.runner import map_stoppable, run_stoppable
from pzxsum.evaluation.stabilizer.decomposition import DecompositionJob, fits_kernel
from pzxsum.evaluation.sweep.jobs import SweepJob, sweep_rows
from pzxsum.evaluation.sweep.schedule import Schedule, graph_of, induced, schedule
from pzxsum.evaluation.sweep.search import SweepSearch
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.working import thaw

_MAX_TABLE_RANK = 30
_MAX_ROWS_RANK = 14
_TABLE_BYTES_PER_ENTRY = 32
_ENTRIES_PER_CHUNK = 1 << 17
_SEARCH_SHARE = 0.05
_MAX_SEARCH_SECONDS = 0.5
_QUICK_SECONDS = 0.03
_WORTH_KERNEL_SECONDS = 0.05
_PROBED_ROWS = 6


class OpenPart:
    """The ways are one table, one sweep that carries every row, the decomposition kernel, or a plan for each row."""

    def __init__(self, ps: PathSum, known: Set[int], budget: Budget) -> None:
        self.ps, self.budget = ps, budget
        self.known = [x for x in ps.variables if x in known]
        self.graph = graph_of(ps)
        if self.graph is not None:
            self._known_nodes = [self.graph.nodes[x] for x in self.known]
            self._inner_nodes = sorted(set(range(len(self.graph.angles))).difference(self._known_nodes))

    @cached_property
    def table_job(self) -> SweepJob | None:
        """The sweep that stops at the known variables. Its last basis says what the value depends on."""
        if self.graph is None:
            return None
        fitting = _MAX_TABLE_RANK
        while fitting and not self.budget.has_memory(_TABLE_BYTES_PER_ENTRY << fitting):
            fitting -= 1
        plan = schedule(self.graph, self._inner_nodes + self._known_nodes, fitting, 0, len(self.known))
        return None if plan is None else SweepJob(self.graph, plan)

    @property
    def table_seconds(self) -> float:
        return math.inf if self.table_job is None else self.table_job.seconds

    def table(self) -> tuple[NDArray[np.complex128], int]:
        """Entry z, times a power of two, is the value where the basis vectors have the parities z, up to phase."""
        job = self.table_job
        assert job is not None
        return run_stoppable(job.spectrum, job.seconds, self.budget)

    @cached_property
    def _rows_search(self) -> SweepSearch | None:
        if self.graph is None:
            return None
        return SweepSearch(induced(self.graph, self._inner_nodes), self.budget)

    def _rows_plan(self, rows: int, effort: float = 0) -> tuple[Schedule | None, float]:
        search = self._rows_search
        if search is None:
            return None, math.inf
        if effort and search.can_anneal:
            search.anneal(effort)
        plan = schedule(search.graph, search.order, _MAX_ROWS_RANK)
        entries = math.inf if plan is None else rows * SweepJob(search.graph, plan).work
        return plan, entries * costs.SWEEP_NUMPY_ENTRY + len(search.order) * costs.SWEEP_STEP

    def _choice(self, row: Bits, request: Request, first: Choice | None = None) -> Choice:
        """Later rows take the rules that suited the first."""
        work = thaw(self.ps, budget=self.budget)
        for x, bit in zip(self.known, row, strict=True):
            work.substitute_form(x, AFFINE_TRUE if bit else UNIT)
            work.forget(x)
        if first is None:
            return choose(staged_residuals(work), request, self.budget)
        return choose(iter([(first.rules, rewrite(work, first.rule_set).frozen())]), request, self.budget)

    def _decomposition(self, rows: Bits) -> DecompositionJob | None:
        """Priced on a few of the rows. On an executor, the tasks of each row's own plan are shared out."""
        if self.budget.executor is not None or not fits_kernel(self.ps, len(self.known)):
            return None
        job = DecompositionJob(self.ps, self.known)
        for row in rows[:: 1 + len(rows) // _PROBED_ROWS]:
            job.set_known(row)
            job.probe(1, self.budget)
        return job

    def values(
        self, known: Mapping[int, Bits], count: int, request: Request, repeats: int = 1
    ) -> list[Scalar]:
        """The value in each row. The time limit is checked as if this were to be done `repeats` times."""
        given = np.array([known[x] for x in self.known], np.bool_).reshape(-1, count)
        rows, origin = np.unique(given.T, axis=0, return_inverse=True)
        plan, swept = (None, math.inf) if request.exact else self._rows_plan(len(rows))
        rounded = min(swept, math.inf if request.exact else self.table_seconds)
        single = len(rows) * costs.BRANCH_TERM * (150 + 10 * len(self.ps.variables) + len(self.ps.phase))
        job = self._decomposition(rows) if min(single, rounded) > _WORTH_KERNEL_SECONDS else None
        decomposed = math.inf if job is None else len(rows) * job.seconds / core_count()
        if not request.exact and (best := min(rounded, decomposed)) > 10 * _QUICK_SECONDS:
            effort = min(_MAX_SEARCH_SECONDS, _SEARCH_SHARE * min(best, len(rows) * 0.002))
            plan, swept = self._rows_plan(len(rows), effort)
            rounded = min(swept, self.table_seconds)
        # Row by row is the slowest, but can be exact.
        allowance = _QUICK_SECONDS * request.wants_exact + 2 * rounded
        if single < min(allowance, decomposed):
            first = self._choice(rows[0], request)
            single += len(rows) * first.seconds(self.budget)
        self.budget.require_time(repeats * min(single, rounded, decomposed), "Evaluating this batch")
        if job is not None and decomposed <= min(single, allowance):
            chunks = np.array_split(rows, min(len(rows), task_count_for(4 * core_count() * decomposed)))
            found = list(chain.from_iterable(map_stoppable(job.run_rows, chunks, "amplitudes", self.budget)))
        elif single <= allowance:
            found = [first.run(self.budget)]
            with self.budget.meter(len(rows), "amplitudes") as report:
                for row in rows[1:]:
                    found.append(self._choice(row, request, first).run(self.budget))
                    report(1)
        else:
            mantissas, exponents = (
                self._swept(plan, rows.T) if plan and swept == rounded else self._looked_up(rows.T)
            )
            mantissas = mantissas * self._known_factor(rows.T)
            found = list(map(from_float, mantissas.tolist(), exponents.tolist()))
        return [found[index] for index in origin.ravel().tolist()]

    def _looked_up(self, given: Bits) -> tuple[NDArray[np.complex128], NDArray[np.int64]]:
        assert self.table_job is not None
        table, exponent = self.table()
        index = np.zeros(given.shape[1], np.int64)
        for bit, vector in enumerate(self.table_job.plan.basis):
            members = [j for j in range(len(self.known)) if vector >> j & 1]
            index |= np.logical_xor.reduce(given[members], axis=0).astype(np.int64) << bit
        return table[index], np.full(len(index), exponent)

    def _swept(self, plan: Schedule, given: Bits) -> tuple[NDArray[np.complex128], NDArray[np.int64]]:
        assert self.graph is not None
        flips = np.zeros((len(self.graph.angles), given.shape[1]), np.bool_)
        for node, bits in zip(self._known_nodes, given, strict=True):
            flips[self.graph.neighbours[node]] ^= bits
        inner, chunk = induced(self.graph, self._inner_nodes), max(1, _ENTRIES_PER_CHUNK >> plan.width)
        found = [
            sweep_rows(inner, plan, flips[self._inner_nodes, start : start + chunk], self.budget)
            for start in range(0, given.shape[1], chunk)
        ]
        return np.concatenate([part[0] for part in found]), np.concatenate([part[1] for part in found])

    def _known_factor(self, given: Bits) -> NDArray[np.complex128]:
        """Writing products as parities leaves terms on the known nodes alone, which no sweep visits."""
        assert self.graph is not None
        bits = dict(zip(self._known_nodes, given, strict=True))
        factor = np.ones(given.shape[1], np.complex128)
        for node, own in bits.items():
            factor[own] *= unit(self.graph.angles[node])
            for other in self.graph.neighbours[node]:
                if other < node and other in bits:
                    factor[own & bits[other]] *= -1
        return factor
