"""Evaluation by stabilizer decomposition in the kernel, for up to 63 variables and multiples of π/4."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import HALF_PI, QUARTER_PI
from pzxsum.algebra.bit_arrays import Words, pack
from pzxsum.algebra.boolean import ONE, UNIT
from pzxsum.algebra.scalar import Scalar, from_roots
from pzxsum.budget import Budget
from pzxsum.evaluation import costs
from pzxsum.evaluation.enumeration.jobs import has_eighth_turns_only
from pzxsum.evaluation.job import DECOMPOSE, Job, Search, Stop, task_count_for
from pzxsum.pathsum import PathSum

if TYPE_CHECKING:
    from pzxsum.evaluation.stabilizer.decomposition_kernel import Stack

_MAX_VARIABLES = 63
_MAX_TERMS = 2000
_SPARE_WORDS = 12
_MAX_PROBES_PER_ROUND = 64
# Six parts are a whole number of summands, whether a node has two or three.
_OVERFLOW_PARTS = 6


def fits_kernel(ps: PathSum, known: int = 0) -> bool:
    return (
        len(ps.variables) - known <= _MAX_VARIABLES
        and ps.non_clifford_count <= _MAX_TERMS
        and has_eighth_turns_only(ps)
    )


def _node_seconds(forms: int) -> float:
    return costs.DECOMPOSITION_NODE * (1 + (forms / 150) ** 2)


class DecompositionJob(Job):
    """It has no estimates until `probe` is called. Variables that are `known` are 0 instead of summed over."""

    method, detail = DECOMPOSE, "stabilizer terms"
    is_exact = needs_kernel = True

    def __init__(self, ps: PathSum, known: Sequence[int] = ()) -> None:
        from pzxsum.evaluation.stabilizer import state as layout

        phase, fixed = ps.phase, frozenset(known)
        names = [x for x in ps.variables if x not in fixed]
        terms = [
            (factors, angle % HALF_PI if len(factors) == 1 and factors not in phase.products else angle)
            for factors, angle in ((frozenset(f), angle) for f, angle in phase.non_clifford_terms())
        ]
        forms = [factor for factors, _ in terms for factor in factors]
        row = self.row = self._zero_row = np.zeros(
            layout.FORMS + len(forms) + len(terms) + _SPARE_WORDS, np.int64
        )
        row[: len(names)] = pack([phase.edges.get(x, UNIT) - fixed for x in names], names, 1)[:, 0]
        planes = [[x for x, angle in phase.linear.items() if angle // HALF_PI & bit] for bit in (1, 2)]
        row[[layout.ALIVE, layout.LOW, layout.HIGH]] = pack([names, *planes], names, 1)[:, 0]
        row[layout.TERM_COUNT], row[layout.FORM_COUNT] = len(terms), len(forms)
        constants = np.array([layout.TRUE * (ONE in form) for form in forms], np.int64)
        row[layout.FORMS : layout.FORMS + len(forms)] = (
            pack([f - fixed for f in forms], names, 1)[:, 0] | constants
        )
        row[len(row) - len(terms) :] = [
            8 * len(factors) + angle // QUARTER_PI for factors, angle in terms[::-1]
        ]
        # What setting each known variable to 1 flips in the row.
        self._flips = np.zeros((len(known), len(row)), np.int64)
        self._flips[:, layout.HIGH] = pack([phase.edges.get(x, UNIT) - fixed for x in known], names, 1)[:, 0]
        places = {x: place for place, x in enumerate(known)}
        for column, form in enumerate(forms, layout.FORMS):
            self._flips[[places[x] for x in form & fixed], column] = layout.TRUE
        self.depth = 2 * len(names) + len(terms) + 3
        self.memory = 8 * self.depth * len(row)
        self._node_seconds = _node_seconds(len(forms))
        self._probes, self._totals = 0, np.zeros(2)

    def probe(self, count: int, budget: Budget) -> None:
        """Improve the estimates by so many random paths down the tree (Knuth's method)."""
        from pzxsum.algebra.bit_kernels import call
        from pzxsum.evaluation.stabilizer.decomposition_kernel import search

        stack, no_shares = self._stack(), np.zeros((0, 2), np.int64)
        for _ in range(count):
            self._probes += 1
            stack.sums[0] = self.row
            call(search, budget, stack, no_shares, 2 * self._probes + 1, Stop().flag, self._totals)
        self.work, words = (self._totals / self._probes).tolist()
        self.seconds = (
            costs.KERNEL_SETUP + self.work * self._node_seconds + words * costs.DECOMPOSITION_LEAF_WORD
        )
        self.task_count = task_count_for(4 * self.seconds)

    def _stack(self) -> "Stack":
        from pzxsum.evaluation.stabilizer.decomposition_kernel import LEAF_VARIABLES, Stack
        from pzxsum.evaluation.stabilizer.halves_kernel import scratch
        from pzxsum.evaluation.stabilizer.moves import MOVE_WORDS

        sums, moves, frames, values = (
            np.zeros((self.depth, width), np.int64) for width in (len(self.row), MOVE_WORDS, 3, 5)
        )
        planes = np.zeros((4, 1 << (LEAF_VARIABLES - 6)), np.int64)
        leaf = np.zeros((3, 64), np.int64)
        return Stack(sums, moves, frames, values, np.zeros(self.depth), planes, leaf, scratch())

    def run(self, task: int, stop: Stop) -> Scalar:
        return self._run_share(self._stack(), self.row, [(task, self.task_count)], stop)

    def set_known(self, bits: NDArray[np.bool_]) -> None:
        """For `probe` and `run`."""
        self.row = self._row_for(bits)

    def _row_for(self, bits: NDArray[np.bool_]) -> Words:
        row: Words = self._zero_row ^ np.bitwise_xor.reduce(self._flips[bits], axis=0)
        return row

    def run_rows(self, rows: NDArray[np.bool_], stop: Stop) -> list[Scalar]:
        """The whole value for each row of values of the known variables."""
        stack = self._stack()
        return [self._run_share(stack, self._row_for(bits), [(0, 1)], stop) for bits in rows]

    def _run_share(self, stack: "Stack", row: Words, shares: list[tuple[int, int]], stop: Stop) -> Scalar:
        from pzxsum.evaluation.stabilizer.decomposition_kernel import OVERFLOW, search

        stack.sums[0] = row
        status = search(stack, np.array(shares, np.int64), 0, stop.flag, np.zeros(2))
        stop.check()
        if status == OVERFLOW:
            parts = ([*shares, (i, _OVERFLOW_PARTS)] for i in range(_OVERFLOW_PARTS))
            return sum((self._run_share(stack, row, part, stop) for part in parts), Scalar(0))
        *coefficients, exponent = stack.values[0].tolist()
        return from_roots(((k * QUARTER_PI, n) for k, n in enumerate(coefficients)), Fraction(2) ** exponent)


class DecompositionSearch(Search):
    """There is only one job to find, but more probes make its estimate better."""

    def __init__(self, ps: PathSum, budget: Budget) -> None:
        self._ps, self._budget = ps, budget
        self._job: DecompositionJob | None = None
        forms = sum(len(factors) for factors, _ in ps.phase.non_clifford_terms())
        self._probe_seconds = (10 + len(ps.variables) * min(forms, 30) / 2) * _node_seconds(forms)
        self.setup = self._probe_seconds

    def improve(self, effort: float, to_beat: float) -> Job:
        job = self._job = self._job or DecompositionJob(self._ps)
        job.probe(min(_MAX_PROBES_PER_ROUND, 1 + int(effort / 2 / self._probe_seconds)), self._budget)
        self.seconds = job.seconds
        return job
