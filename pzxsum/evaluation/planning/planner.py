"""Choosing a job for each component of each candidate residual.

Searching for a better job costs time too. So the effort rises in rounds, a search joins in once the rounds
have earned its start-up cost, and all stop when the effort is a fair part of what the best job would take.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from pzxsum.algebra.phase import support
from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import DEFAULT_MAX_SECONDS, Budget
from pzxsum.errors import BudgetError
from pzxsum.evaluation import costs
from pzxsum.evaluation.components import split
from pzxsum.evaluation.enumeration.jobs import TableJob, bit_sliced_job
from pzxsum.evaluation.job import CONTRACT, DECOMPOSE, ENUMERATE, Job, Search, Stop
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.runner import wall_seconds
from pzxsum.evaluation.stabilizer.branching import BranchSearch, LeafJob, is_leaf
from pzxsum.evaluation.stabilizer.decomposition import DecompositionSearch, fits_kernel
from pzxsum.evaluation.sweep.schedule import graph_of
from pzxsum.evaluation.sweep.search import SweepSearch, sweep_job
from pzxsum.evaluation.trees.network import network_of
from pzxsum.evaluation.trees.search import TreeSearch
from pzxsum.pathsum import PathSum

_SMALL_SECONDS = 0.004  # Below this no search can pay.
_TINY_VARIABLES = 8
_FIRST_EFFORT = 0.002
_EFFORT_GROWTH = 3
_CONVERGING_EFFORT = 1.0
_PAYOFF = 8  # A round is worth its effort if the job takes this many times as long.
_EXACTNESS_ALLOWANCE = 1.5
_LOADING_SECONDS = 0.015  # A job below this is not worth loading a kernel for.
_SETTLING_SECONDS, _STALLED = 0.05, 0.85
_UNSEARCHED_RANK, _EXACT_RANK = 14, 10


def _could_catch_up(seconds: float, to_beat: float, spent: float, before: float = math.inf) -> bool:
    """More search can gain many orders of magnitude at first, and few once it has had some time.

    `before` is what the search stood at before its last round.
    """
    if spent > _SETTLING_SECONDS and seconds > _STALLED * before:
        return seconds <= to_beat
    return seconds < to_beat * max(8.0, (0.6 / spent) ** 3)


class Component:
    """A connected closed sum, with the best job found so far of each kind."""

    def __init__(self, ps: PathSum, request: Request, budget: Budget) -> None:
        self.ps, self.request, self.budget = ps, request, budget
        self._jobs: dict[str, Job] = {}
        self._waiting: dict[str, tuple[float, Callable[[], Search]]] | None = None
        self._searches: dict[str, Search] = {}
        self._spent = 0.0
        prefers_exact = request.exact or request.wants_exact
        self._wants_exact = request.allows(ENUMERATE) and prefers_exact
        if request.allows(ENUMERATE):
            self._offer("table", TableJob(ps, self._wants_exact))
        elif request.allows(DECOMPOSE) and is_leaf(ps):
            leaf = LeafJob(ps, prefers_exact)
            if leaf.is_exact or not prefers_exact:
                self._offer("leaf", leaf)
            elif len(ps.variables) <= _TINY_VARIABLES:  # Its angles are too fine for a table.
                self._offer("branch", self._branch_search().improve(0, math.inf))
        if self.seconds > _SMALL_SECONDS and request.found and (search := request.found.get(self._shape())):
            self._offer("again", search.again(ps))
        is_open = self.seconds > _SMALL_SECONDS and request.optimize is None and "again" not in self._jobs
        self._graph = graph_of(ps) if is_open and (request.allows(CONTRACT) or self._wants_exact) else None
        if self._graph is not None:
            self._offer_sweeps(range(len(self._graph.angles)), rounded=request.allows(CONTRACT))

    def _shape(self) -> object:
        phase = self.ps.phase
        return (
            frozenset(phase.edges.items()),
            frozenset(phase.monomials),
            frozenset(map(support, phase.products)),
        )

    def _offer_sweeps(self, order: Sequence[int], *, rounded: bool) -> None:
        assert self._graph is not None
        if rounded:
            self._offer("sweep", sweep_job(self._graph, order, self.budget, _UNSEARCHED_RANK))
        if self._wants_exact:
            self._offer("exact sweep", sweep_job(self._graph, order, self.budget, _EXACT_RANK, exact=True))

    def _offer(self, name: str, job: Job | None) -> None:
        if job is not None and (job.is_exact or not self.request.exact):
            self._jobs[name] = min(self._jobs.get(name, job), job, key=self.price)

    def price(self, job: Job) -> tuple[bool, float]:
        """Exact results are worth a little time, and so is not having to load a kernel."""
        seconds = wall_seconds(job, self.budget) + _LOADING_SECONDS * job.needs_kernel
        if self.request.wants_exact and not job.is_exact and self.request.method != CONTRACT:
            seconds = _EXACTNESS_ALLOWANCE * seconds + 2 * _LOADING_SECONDS
        return not self.budget.has_memory(job.memory), seconds

    @property
    def best(self) -> Job | None:
        return min(self._jobs.values(), key=self.price, default=None)

    @property
    def seconds(self) -> float:
        job = self.best
        return job.seconds if job is not None and self.budget.has_memory(job.memory) else math.inf

    def wants(self, effort: float) -> bool:
        """Whether a round with this effort may pay."""
        job = self.best
        if "again" in self._jobs or (job is not None and self.price(job) < (False, _LOADING_SECONDS)):
            return False
        return not self._spent or (effort > self._spent and self.seconds > _PAYOFF * effort)

    @property
    def has_untried_searches(self) -> bool:
        return bool(self._waiting)

    def improve(self, effort: float, to_beat: float) -> None:
        """Give each search that is still in the race this many seconds."""
        if self._waiting is None:
            self._waiting = self._possible_searches()
        self._spent += effort
        for name, (setup, start) in list(self._waiting.items()):
            is_due = setup <= self._spent
            if (is_due or not self._jobs) and name not in self._searches:
                self._searches[name] = start()
            if is_due:  # One that started early, for want of any job, gets its turn all the same.
                del self._waiting[name]
        for name, search in list(self._searches.items()):
            self.budget.check("planning")
            to_beat, before = min(to_beat, self.seconds), search.seconds
            job = search.improve(effort, to_beat * _EXACTNESS_ALLOWANCE)
            self._offer(name, job)
            if isinstance(search, SweepSearch) and job is not None:
                self._offer_sweeps(search.order, rounded=False)
            if search.seconds < math.inf and not _could_catch_up(
                search.seconds, to_beat, self._spent, before
            ):
                del self._searches[name]
            if self.request.found is not None and job is self.best and job is not None:
                self.request.found[self._shape()] = search

    def _possible_searches(self) -> dict[str, tuple[float, Callable[[], Search]]]:
        ps, request, budget = self.ps, self.request, self.budget
        if request.allows(ENUMERATE):
            self._offer("bit-sliced", bit_sliced_job(ps))
        ready: dict[str, Search] = {}
        if request.allows(DECOMPOSE) and fits_kernel(ps):
            ready["stabilizer"] = DecompositionSearch(ps, budget)
        if self._graph is not None:
            ready["sweep"] = SweepSearch(self._graph, budget, exact=not request.allows(CONTRACT))
        if request.allows(DECOMPOSE) and request.may_branch and not fits_kernel(ps):
            ready["branch"] = self._branch_search()
        waiting = {name: (search.setup, partial(ready.__getitem__, name)) for name, search in ready.items()}
        if not request.allows(CONTRACT):
            return dict(waiting)
        # Even the network takes a while to make, so that too is put off. Dense ones are slow to search.
        terms = len(ps.phase)
        setup = terms * costs.TREE_SEARCH_SETUP * (2 + terms / len(ps.variables)) / 8
        return {**waiting, "tree": (setup, lambda: TreeSearch(network_of(ps), budget, request.optimize))}

    def _branch_search(self) -> Search:
        inner = replace(self.request, may_branch=False)

        def jobs_for(ps: PathSum) -> list[Job] | None:
            rest = Candidate("", ps, inner, self.budget)
            search([rest], self.budget, max_effort=0)
            return rest.jobs() if rest.seconds < math.inf else None

        finish = partial(
            _finish, replace(self.request, found=None), self.budget.timeout, self.budget.max_memory
        )
        return BranchSearch(self.ps, self.budget, jobs_for, finish)


class Candidate:
    """A residual, under the name of the rules that gave it."""

    def __init__(self, rules: str, ps: PathSum, request: Request, budget: Budget) -> None:
        self.rules, self.ps = rules, ps
        request = replace(request, wants_exact=request.wants_exact and ps.scalar.is_exact)
        self.components = [Component(part, request, budget) for part in (split(ps) if ps.scalar else ())]

    @property
    def seconds(self) -> float:
        return sum(component.seconds for component in self.components)

    def jobs(self) -> list[Job]:
        """The best job of each component that has one."""
        return [job for component in self.components if (job := component.best) is not None]

    def price(self) -> tuple[bool, bool, float]:
        prices = [
            component.price(job) for component in self.components if (job := component.best) is not None
        ]
        return len(prices) < len(self.components), any(over for over, _ in prices), sum(s for _, s in prices)


def search(
    candidates: Sequence[Candidate], budget: Budget, ceiling: float = math.inf, max_effort: float = math.inf
) -> None:
    """Improve the candidates until more effort would not pay. `ceiling` is the cost of another way."""
    limit = budget.timeout or DEFAULT_MAX_SECONDS
    components = [component for candidate in candidates for component in candidate.components]

    def best() -> float:
        return min(ceiling, *(candidate.seconds for candidate in candidates))

    effort = _FIRST_EFFORT
    while True:
        before = best()
        for candidate in candidates:
            to_beat = best()
            for component in candidate.components:
                if component.wants(effort):
                    component.improve(effort, to_beat)
        effort *= _EFFORT_GROWTH
        if best() < _PAYOFF * effort or effort > min(max_effort, limit / (2 * _PAYOFF)):
            return
        is_hopeless = not _could_catch_up(best(), limit * budget.workers, 4 * effort)
        # By now the gains shrink from round to round, so two more like the last are the most to hope for.
        is_hopeless |= (
            effort > _CONVERGING_EFFORT and best() * (best() / before) ** 2 > limit * budget.workers
        )
        if is_hopeless and not any(component.has_untried_searches for component in components):
            return


def _finish(
    request: Request, timeout: float | None, max_memory: float | None, ps: PathSum, stop: Stop
) -> Scalar:
    """Evaluate one summand of a `BranchJob`, within its task."""
    budget = Budget(timeout, max_memory, stop=stop.check)
    candidate = Candidate("", ps, request, budget)
    search([candidate], budget)
    total = ps.scalar
    for component in candidate.components:
        job = component.best
        if job is None:
            raise BudgetError(
                "No allowed method fits a part of this sum. Use method='auto' without exact=True."
            )
        budget.require_time(job.seconds, "Evaluating a branch")
        budget.require_memory(job.memory, "Evaluating a branch")
        total *= sum((job.run(task, stop) for task in range(job.task_count)), Scalar(0))
    return total
