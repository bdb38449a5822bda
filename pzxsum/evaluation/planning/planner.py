"""The planner: from a closed sum's residuals to the jobs that evaluate it. `plan` prints what it finds."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.errors import BudgetError
from pzxsum.evaluation.components import split
from pzxsum.evaluation.job import CONTRACT, Job, Search, Stop
from pzxsum.evaluation.planning.choice import Choice
from pzxsum.evaluation.planning.offers import offers_for, shape_of
from pzxsum.evaluation.planning.race import Race, efforts, price_of
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.planning.residuals import Residual, residuals_of
from pzxsum.evaluation.stabilizer.branching import BranchSearch
from pzxsum.pathsum import PathSum

_EFFORT_FOR_NEXT_RESIDUAL, _SHORT_SECONDS, _LONG_SECONDS = 0.003, 0.025, 30.0
_EFFORT_FOR_PRICING = 0.002


class _Candidate:
    """A residual, with a race for each of its connected parts."""

    def __init__(self, rules: str, ps: PathSum, request: Request, budget: Budget) -> None:
        self.rules, self.ps = rules, ps
        if request.wants_exact and not ps.scalar.is_exact:
            request = replace(request, wants_exact=False)
        self.parts = split(ps) if ps.scalar else []
        self.races = [
            Race(
                offers_for(part, request, budget, partial(_branches, part, request, budget)), request, budget
            )
            for part in self.parts
        ]

    @property
    def seconds(self) -> float:
        return sum(race.seconds for race in self.races)

    @property
    def price(self) -> float:
        return sum(race.price for race in self.races)

    def rank(self) -> tuple[float, bool, float]:
        """Where nothing fits, the error should speak of the least that would do."""
        jobs = [race.best for race in self.races]
        return self.price, None in jobs, sum(job.seconds for job in jobs if job is not None)

    def choice(self, request: Request) -> Choice:
        for part, race in zip(self.parts, self.races, strict=True):
            if request.found is not None and isinstance(race.winner, Search):
                request.found[shape_of(part)] = race.winner
        jobs = [race.best for race in self.races if race.best is not None]
        return Choice(self.rules, len(self.ps.variables), self.ps.scalar, jobs, len(jobs) == len(self.races))


class Planner:
    """Plans one closed sum, for any number of requests. Each residual is rewritten once, and only if needed.

    `direct` is a way that needs no residual: a circuit's state vector. If it `is_surely_best`, the sum is not
    even rewritten where that way is allowed.
    """

    def __init__(
        self,
        residuals: Iterator[Residual],
        budget: Budget,
        direct: Choice | None = None,
        *,
        is_surely_best: bool = False,
    ) -> None:
        self._source, self._made = residuals, list[Residual]()
        self._budget, self._direct, self._is_surely_best = budget, direct, is_surely_best

    def _residuals(self) -> Iterator[Residual]:
        for count in itertools.count():
            if count == len(self._made):
                self._made += itertools.islice(self._source, 1)
            if count == len(self._made):
                return
            yield self._made[count]

    def choose(self, request: Request, repeats: int = 1) -> Choice:
        """The cheapest way. With `repeats`, so many values are wanted, and the direct way gives them all at once."""
        direct = self._direct if request.allows(CONTRACT) and request.optimize is None else None
        if direct is not None and self._is_surely_best:
            return direct
        residuals = self._residuals()
        rules, ps = next(residuals)
        if not (ps.variables and ps.scalar):
            return Choice(rules, len(ps.variables), ps.scalar, [])
        seconds = ceiling = math.inf
        if direct is not None:
            seconds = direct.seconds(self._budget) / repeats
            inexact_input = replace(request, wants_exact=request.wants_exact and ps.scalar.is_exact)
            ceiling = price_of(seconds * repeats, False, inexact_input) / repeats
        candidates = [_Candidate(rules, ps, request, self._budget)]
        self._search(candidates, residuals, request, seconds, ceiling)
        best = min(candidates, key=_Candidate.rank)
        return direct if direct is not None and ceiling < best.price else best.choice(request)

    def _search(
        self,
        candidates: list[_Candidate],
        later: Iterator[Residual],
        request: Request,
        direct_seconds: float,
        direct_price: float,
    ) -> None:
        def seconds() -> float:
            return min(direct_seconds, *(candidate.seconds for candidate in candidates))

        def ceiling() -> float:
            return min(direct_price, *(candidate.price for candidate in candidates))

        def has_untried() -> bool:
            return any(race.has_untried_offers(ceiling()) for each in candidates for race in each.races)

        for effort in efforts(seconds, has_untried, request, self._budget):
            for candidate in candidates:
                price = ceiling()
                for race in candidate.races:
                    race.run_round(effort, price)
                if candidate is candidates[0] and _wants_another(seconds(), effort):
                    candidates += [_Candidate(*residual, request, self._budget) for residual in later]


def _wants_another(seconds: float, effort: float) -> bool:
    """A further residual costs as much as a few rounds, so those come first unless the job is a long one."""
    return seconds > (_SHORT_SECONDS if effort >= _EFFORT_FOR_NEXT_RESIDUAL else _LONG_SECONDS)


def choose(residuals: Iterator[Residual], request: Request, budget: Budget) -> Choice:
    return Planner(residuals, budget).choose(request)


def evaluate_closed(ps: PathSum, budget: Budget, method: str = "auto", exact: bool = False) -> Scalar:
    """With a narrow error bound. With `exact`, the arithmetic is exact on the angles as they are stored."""
    return choose(residuals_of(ps, "auto", budget), Request(method, exact, is_for_proof=True), budget).run(
        budget
    )


def _branches(ps: PathSum, request: Request, budget: Budget) -> Search:
    def jobs_for(summand: PathSum) -> list[Job] | None:
        hasty = replace(request, may_branch=False, max_effort=_EFFORT_FOR_PRICING)
        choice = choose(iter([("", summand)]), hasty, budget)
        return (
            choice.jobs
            if choice.is_possible and all(budget.has_memory(job.memory) for job in choice.jobs)
            else None
        )

    finish = partial(_finish, replace(request, found=None), budget.timeout, budget.max_memory)
    return BranchSearch(ps, budget, jobs_for, finish)


def _finish(
    request: Request, timeout: float | None, max_memory: float | None, ps: PathSum, stop: Stop
) -> Scalar:
    """Evaluate one summand of a `BranchJob`, within its task."""
    budget = Budget(timeout, max_memory, stop=stop.check)
    choice = choose(iter([("", ps)]), request, budget)
    if not choice.is_possible:
        raise BudgetError("No allowed method fits a part of this sum. Use method='auto' without exact=True.")
    total = ps.scalar
    for job in choice.jobs:
        budget.require_time(job.seconds, "Evaluating a branch")
        budget.require_memory(job.memory, "Evaluating a branch")
        total *= sum((job.run(task, stop) for task in range(job.task_count)), Scalar(0))
    return total
