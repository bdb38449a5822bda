"""Decomposition in Python, for any angles and any number of variables.

It splits a sum a few times, rewriting in between, and hands each summand back to the planner. So it also
serves to mix methods: branch a little, then enumerate, contract or go on in the decomposition kernel.
"""

import math
import operator
from collections import Counter
from collections.abc import Callable, Collection
from functools import partial, reduce
from typing import TypeAlias

from pzxsum.algebra.angles import HALF_PI, QUARTER_PI, Angle
from pzxsum.algebra.boolean import AFFINE_TRUE, UNIT, Affine
from pzxsum.algebra.phase import support
from pzxsum.algebra.scalar import Scalar, from_roots
from pzxsum.budget import Budget
from pzxsum.evaluation.components import connected_groups
from pzxsum.evaluation.enumeration.jobs import TableJob
from pzxsum.evaluation.job import DECOMPOSE, Job, Search, Stop, two_to
from pzxsum.evaluation.stabilizer import costs
from pzxsum.evaluation.stabilizer.decomposition import fits_kernel
from pzxsum.evaluation.stabilizer.identities import CAT_SUMMANDS, CatSummand
from pzxsum.evaluation.stabilizer.sharing import share_of
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES
from pzxsum.rewriting.working import WorkingSum, thaw

# Changes a working sum into one summand. All forms are constrained only afterwards.
_Summand: TypeAlias = Callable[[WorkingSum], Collection[Affine]]

_LONG_PRODUCT = 4
_T_GROUP = 5
_FEW_PRODUCTS = 1 / 8
_NODES_TO_START = 8  # Fewer show nothing.
_MAX_DEPTH = 100
_SECONDS_TO_FIND_ANY = 0.25
_PRICING_SECONDS = 0.003
_LEAF_VARIABLES = 20
_SMALL_LEAF_VARIABLES = 14  # The kernel splits no smaller sum either.


def _without_term(factors: Collection[Affine], angle: Angle) -> list[_Summand]:
    """e^{iθ·p} = 1 + (e^{iθ} - 1)·p."""

    def summand(work: WorkingSum, is_on: bool) -> Collection[Affine]:
        work.add_product(factors, -angle)
        if is_on:
            work.multiply(from_roots([(angle, 1), (0, -1)]))
        return [factor ^ AFFINE_TRUE for factor in factors] if is_on else []

    return [lambda work: summand(work, False), lambda work: summand(work, True)]


def _five_t_gates(forms: list[Affine]) -> list[_Summand]:
    """Three summands with one T gate each. The sum of the five forms is the sixth bit."""
    bits = [*forms, reduce(operator.xor, forms)]

    def summand(cat: CatSummand, work: WorkingSum) -> Collection[Affine]:
        work.sqrt2_power += cat.sqrt2_power
        work.constant += cat.eighths * QUARTER_PI
        work.add_parity(bits[0], cat.turns_first * HALF_PI)
        for form in bits:
            work.add_parity(form, cat.turns_each * HALF_PI - QUARTER_PI)
        return [bits[0] ^ form for form in forms[1:]] if cat.must_agree else []

    return [partial(summand, cat) for cat in CAT_SUMMANDS[len(bits)]]


def _summands(ps: PathSum) -> list[_Summand]:
    largest = max(map(frozenset, connected_groups(ps)), key=len)
    terms = [
        (factors, angle) for factors, angle in ps.phase.non_clifford_terms() if support(factors) <= largest
    ]
    # Angles that the kernel cannot take go first.
    terms = [term for term in terms if term[1] % QUARTER_PI] or terms
    longest = max(terms, key=lambda term: len(term[0]), default=None)
    if longest is not None and len(longest[0]) >= _LONG_PRODUCT:
        return _without_term(*longest)
    uses = Counter(factor - AFFINE_TRUE for factors, _ in terms for factor in factors)
    edges = ps.phase.edges
    is_dense = sum(len(edges.get(x, UNIT)) for x in largest) > len(largest) ** 2 / 4
    gates = [
        form for factors, angle in terms if len(factors) == 1 and not angle % QUARTER_PI for form in factors
    ]
    if is_dense and len(gates) >= _T_GROUP and len(terms) - len(gates) <= len(gates) * _FEW_PRODUCTS:
        return _five_t_gates(gates[:_T_GROUP])
    # Fixing a factor simplifies its whole product.
    appearances = Counter(x for factors, _ in terms for form in factors for x in [*form] * len(factors))

    def merit(form: Affine) -> tuple[int, int]:
        return (
            (appearances[max(form)], len(edges.get(max(form), UNIT))) if len(form) == 1 else (uses[form], 0)
        )

    form = max(uses or [frozenset((x,)) for x in largest], key=merit)
    return [lambda _: [form], lambda _: [form ^ AFFINE_TRUE]]


def _child(ps: PathSum, summand: _Summand, budget: Budget) -> PathSum:
    work = thaw(ps, budget=budget)
    for form in summand(work):
        work.add_sign({work.new_variable()}, form)
        work.sqrt2_power -= 2
    return rewrite(work, AFFINE_RULES).frozen()


def _node_seconds(ps: PathSum) -> float:
    size = max(len(ps.variables), ps.phase.non_clifford_count())
    return costs.BRANCH_NODE + costs.BRANCH_VARIABLE * size + costs.BRANCH_TERM * len(ps.phase)


def is_leaf(ps: PathSum) -> bool:
    return len(ps.variables) <= (_SMALL_LEAF_VARIABLES if fits_kernel(ps) else _LEAF_VARIABLES)


class LeafJob(TableJob):
    """A decomposition enumerates a summand of a few variables, here as in the kernel."""

    method, detail = DECOMPOSE, "enumerated leaves"


class BranchJob(Job):
    """Each task branches down to its own summand, and evaluates that with `finish`."""

    method = DECOMPOSE

    def __init__(
        self,
        ps: PathSum,
        count: int,
        seconds_each: float,
        rest: list[Job],
        finish: Callable[[PathSum, Stop], Scalar],
    ) -> None:
        self.ps, self.finish, self.task_count = ps, finish, count
        self.detail = " then ".join(
            ["branches", *sorted({job.detail for job in rest if type(job) is not BranchJob})[:1]]
        )
        self.is_exact = ps.scalar.is_exact and all(job.is_exact for job in rest)
        self.seconds = count * (seconds_each + sum(job.seconds for job in rest))
        self.work = count * max(1.0, sum(job.work for job in rest))
        self.memory = max((job.memory for job in rest), default=0) + 1000 * len(ps.phase)
        self.holds_gil = self.seconds < 2 * count * seconds_each
        self.is_threaded = any(job.is_threaded for job in rest)

    def run(self, task: int, stop: Stop) -> Scalar:
        budget = Budget(stop=stop.check)

        def summands(ps: PathSum) -> list[Callable[[], PathSum]]:
            stop.check()
            return [partial(_child, ps, summand, budget) for summand in _summands(ps)] if ps.variables else []

        share = share_of(self.ps, task, self.task_count, summands)
        return Scalar(0) if share is None else self.finish(share, stop)


class BranchSearch(Search):
    """Follows the hardest summands down, a little further at each call, and prices stopping along the way."""

    def __init__(
        self,
        ps: PathSum,
        budget: Budget,
        jobs_for: Callable[[PathSum], list[Job] | None],
        finish: Callable[[PathSum, Stop], Scalar],
    ) -> None:
        self._root, self._budget, self._jobs_for, self._finish = ps, budget, jobs_for, finish
        self._ps = ps
        self._depth, self._count, self._seconds = 0, 1, 0.0
        self.setup = _NODES_TO_START * _node_seconds(ps)
        self._credit = 0.0
        self._is_over = False

    def improve(self, effort: float, to_beat: float) -> Job | None:
        """With nothing to beat it always gives a job, if need be with its cost extrapolated."""
        self._credit += effort if to_beat < math.inf else max(effort, _SECONDS_TO_FIND_ANY)
        best: Job | None = None
        while not self._is_over and (not self._depth or self._credit >= _node_seconds(self._ps)):
            self._descend()
            ps = self._ps
            is_small = fits_kernel(ps) or len(ps.variables) <= _SMALL_LEAF_VARIABLES
            is_last = not ps.variables or (is_small and len(self._root.variables) > _LEAF_VARIABLES)
            self._is_over = is_last or self._depth == _MAX_DEPTH or self._count * self._seconds > to_beat
            pricing = _PRICING_SECONDS + 4 * _node_seconds(ps)
            is_due = self._depth.bit_count() == 1 and self._credit > 2 * pricing
            if is_last or is_due or len(ps.variables) <= _LEAF_VARIABLES:
                self._credit -= pricing
                rest = self._jobs_for(ps)
                job = (
                    None
                    if rest is None
                    else BranchJob(self._root, self._count, self._seconds, rest, self._finish)
                )
                if job is not None and (best is None or job.seconds < best.seconds):
                    best, to_beat = job, min(to_beat, job.seconds)
        return best if to_beat < math.inf else self._extrapolated()

    def _extrapolated(self) -> Job:
        left = len(self._ps.variables)
        bits = min(left, left * math.log2(self._count) / max(1, len(self._root.variables) - left))
        job = BranchJob(
            self._root, self._count, self._seconds + two_to(bits) * costs.BRANCH_LEAF, [], self._finish
        )
        job.work *= two_to(bits)
        return job

    def _descend(self) -> None:
        summands, seconds = _summands(self._ps), _node_seconds(self._ps)
        self._depth, self._count = self._depth + 1, self._count * len(summands)
        self._seconds, self._credit = self._seconds + seconds, self._credit - seconds * len(summands)
        children = [_child(self._ps, summand, self._budget) for summand in summands]
        self._ps = max(children, key=lambda child: (child.phase.non_clifford_count(), len(child.variables)))
