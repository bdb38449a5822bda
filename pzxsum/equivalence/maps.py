"""Deciding a pair of which one is a diagram, a sum or a circuit that need not be unitary."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from pzxsum.algebra.angles import is_exact_phase
from pzxsum.algebra.numbers.rounding import power_of_two
from pzxsum.algebra.scalar import Scalar, from_polar, is_surely_zero, log2_error, log2_range
from pzxsum.budget import Budget
from pzxsum.circuits.building.sparse_builder import build_sparse
from pzxsum.circuits.passes.folding import without_small_products
from pzxsum.circuits.program import Program
from pzxsum.diagrams.graph_scalar import exact_polar
from pzxsum.equivalence.numerical.matrices import (
    Matrix,
    compare_matrices,
    frobenius,
    gate_rounding,
    matrix_of,
    require_dense,
)
from pzxsum.equivalence.problem.criterion import ONE, Criterion, Outcome, with_inputs
from pzxsum.equivalence.problem.effort import Effort, Method, Portfolio, first_verdict
from pzxsum.equivalence.problem.operands import Operand, Operands, is_unitary
from pzxsum.equivalence.symbolic import residuals
from pzxsum.equivalence.verdict import Verdict
from pzxsum.equivalence.witnesses.closing import sum_on
from pzxsum.equivalence.witnesses.gram import TRACED, Gram
from pzxsum.equivalence.witnesses.search import Witnesses
from pzxsum.errors import BudgetError
from pzxsum.evaluation.tensors import BoundedMatrix, bounded_matrix
from pzxsum.pathsum import PathSum, assemble
from pzxsum.rewriting.working import WorkingSum, load_sum

# A mean square this far below the size of a random sum of the paths has come from cancellation.
_LOG2_SMALL_NORM = -20
_LOG2_SHARP_NORM = -10
_NUDGE = Fraction(1, 1 << 50)
_FINEST_WRITTEN_ANGLE = 1 << 32  # As a denominator.
_SHARE_FOR_ROUNDING, _USELESS_ERROR = 1 / 128, 0.1
_FINEST_SEEN = 1e-8  # What dense matrices should resolve where there is no tolerance.
_LOG2_SPARE_DIGITS = -80
_FEW_VARIABLES = 4


def as_sum(operand: Operand, budget: Budget) -> tuple[Scalar, PathSum]:
    """A factor, and a sum whose scalar is exact and would suit an isometry."""
    if isinstance(operand, PathSum):
        factor, ps = ONE, operand
    else:
        # With its phases on parities, a circuit's terms meet those of a diagram that was made from it.
        work = WorkingSum(budget=budget)
        build_sparse(
            replace(operand, operations=without_small_products(operand.operations), scalar=ONE), work
        )
        factor, ps = operand.scalar, work.frozen()
    if not ps.scalar:
        return ONE, PathSum.zero(len(ps.outputs), len(ps.inputs))
    scale = from_polar(len(ps.inputs) - len(ps.variables))
    return factor * ps.scalar / scale, assemble(scale, ps.variables, ps.phase, ps.outputs, ps.inputs)


def _embedding(operands: Operands) -> PathSum:
    """Puts 0 on the ancillas."""
    free = operands.free
    bits = PathSum.identity(len(free)).inputs
    wire = dict(zip(free, bits, strict=True))
    return PathSum(bits, outputs=[wire.get(i, 0) for i in range(len(operands.a.inputs))], inputs=bits)


def _nudge_size(phase: Fraction, may_have_cancelled: bool) -> Fraction:
    """Floats that nearly cancel leave an angle with few digits, but with the rounding of theirs."""
    if may_have_cancelled and phase.denominator > _FINEST_WRITTEN_ANGLE:
        return _NUDGE
    return Fraction(0) if is_exact_phase(phase) else _NUDGE * phase


def _nudged(ps: PathSum, may_have_cancelled: bool) -> PathSum:
    """With each inexact angle moved in its last digits."""
    rng = random.Random(0)
    phases = {
        factors: phase + size * Fraction(rng.uniform(-1, 1))
        if (size := _nudge_size(phase, may_have_cancelled))
        else phase
        for phase, factors in ps.terms
    }
    moved = PathSum(ps.variables, phases=phases, outputs=ps.outputs, inputs=ps.inputs)  # type: ignore[arg-type]
    return assemble(ps.scalar, ps.variables, moved.phase, ps.outputs, ps.inputs)


def _circuit_matrix(program: Program, free: list[int], budget: Budget) -> BoundedMatrix:
    require_dense(program.wire_count, len(free), len(program.operations), budget)
    matrix = matrix_of(program.operations, program.wire_count, free, budget)
    rows = matrix.reshape(*[2] * program.wire_count, -1).transpose(*program.outputs, -1)
    return BoundedMatrix(rows.reshape(matrix.shape), gate_rounding(program.operations, matrix.shape[1]))


def _mean_length(matrix: Matrix) -> float:
    """The root-mean-square singular value."""
    return frobenius(matrix) / math.sqrt(matrix.shape[1])


class _Methods:
    def __init__(self, operands: Operands, criterion: Criterion, budget: Budget) -> None:
        self.operands, self.criterion = operands, criterion
        (self.bottom, a), (self.top, b) = as_sum(operands.a, budget), as_sum(operands.b, budget)
        embedding = _embedding(operands)
        self.maps = a @ embedding, b @ embedding
        self.is_isometry = is_unitary(operands.a), is_unitary(operands.b)
        self.inputs = len(embedding.inputs)
        self._lacks_norms = criterion.refuting_distance(0) > 0
        self._products: dict[tuple[int, int], PathSum] = {}
        self._matrices: dict[tuple[int, bool], BoundedMatrix] = {}
        self._smallest: dict[tuple[int, int], PathSum] = {}
        self.witnesses = Witnesses(self._gram, self.inputs, criterion, self.top, divisor=self.bottom)

    def _product(self, left: int, right: int) -> PathSum:
        if (left, right) not in self._products:
            self._products[left, right] = self.maps[left].adjoint() @ self.maps[right]
        return self._products[left, right]

    def _inner(self, left: int, right: int, pattern: str, is_precise: bool, budget: Budget) -> Scalar:
        if left == right and self.is_isometry[left]:
            return ONE
        ps = self._smallest.get((left, right)) or self._product(left, right)
        return sum_on(ps, pattern, self.criterion.is_exact, is_precise, budget)

    def _gram(self, pattern: str, is_precise: bool, budget: Budget) -> Gram:
        return Gram(*(self._inner(*sides, pattern, is_precise, budget) for sides in ((0, 1), (0, 0), (1, 1))))

    def _norm(self, side: int, budget: Budget) -> Scalar:
        norm = self._inner(side, side, TRACED * self.inputs, False, budget)
        is_sharp = log2_error(norm) <= norm.log2_abs + _LOG2_SHARP_NORM
        return norm if is_sharp else self._inner(side, side, TRACED * self.inputs, True, budget)

    def _blur_of(self, side: int, norm: Scalar, budget: Budget) -> float:
        """A map whose paths cancel may be nothing but the rounding of its angles. Then it changes with them."""
        if self.criterion.is_exact or self.is_isometry[side] or is_surely_zero(norm):
            return 0
        # Up to a scalar even the faintest map can be found equivalent, so more must count as rounding.
        moved = _nudged(self.maps[side], may_have_cancelled=self.criterion.up_to_scalar)
        other = sum_on(moved.adjoint() @ moved, TRACED * self.inputs, False, True, budget)
        return 16 * power_of_two(log2_range(other - norm)[0] - log2_range(norm)[1])

    def _searching(self, budget: Budget) -> Witnesses:
        """A tolerance is relative to the size of the maps, which must then be known first."""
        if self._lacks_norms:
            norms = [self._norm(side, budget) for side in (0, 1)]
            if min(norm.log2_abs for norm in norms) < _LOG2_SMALL_NORM:
                blur = sum(self._blur_of(side, norm, budget) for side, norm in enumerate(norms))
                self.witnesses.criterion = replace(self.criterion, blur=self.criterion.blur + blur)
            first, second = (0 if is_surely_zero(norm) else log2_range(norm)[1] for norm in norms)
            self.witnesses.log2_norms, self._lacks_norms = (first, second), False
        return self.witnesses

    def _widened(self, outcome: Outcome) -> Outcome:
        return with_inputs(outcome, self.operands.free, self.operands.width)

    def _judge(self, has_cancelled: bool, budget: Budget) -> Criterion:
        """Up to a scalar, a map that is only the rounding of its angles must not pass for any other."""
        needs_blur = has_cancelled and self.criterion.up_to_scalar and not self.criterion.is_exact
        return self._searching(budget).criterion if needs_blur else self.criterion

    def _if_scalar(self, residual: PathSum, budget: Budget) -> Verdict | None:
        """If one map is unitary, the other is that times a†·b."""
        if self.operands.ancillas or not any(self.is_isometry) or not residual.scalar:
            return None
        if not self.criterion.allows(distance := residuals.distance_from_scalar(residual)):
            return None
        top, bottom = self.top, self.bottom
        if self.is_isometry[0]:
            top *= residual.scalar
        else:
            bottom *= residual.scalar.conjugate()
        # Paths that cancel leave a scalar that is small, and no power of √2.
        has_cancelled = (
            2 * residual.scalar.log2_abs < _LOG2_SMALL_NORM and exact_polar(residual.scalar) is None
        )
        return self._judge(has_cancelled, budget).proportional(top, distance, "rewriting", bottom)

    def _rewritten(
        self, strategy: residuals.Strategy, sides: tuple[int, int], effort: Effort
    ) -> Iterator[PathSum]:
        ps = self._product(*sides)
        for residual in strategy(partial(load_sum, ps), len(ps.variables) + len(ps.phase), effort):
            if _size(residual) < _size(self._smallest.get(sides, ps)):
                self._smallest[sides] = residual
            yield residual

    def rewriting(self, strategy: residuals.Strategy, effort: Effort) -> Outcome:
        for residual in self._rewritten(strategy, (0, 1), effort):
            if (verdict := self._if_scalar(residual, effort)) is not None:
                return verdict
        for side in (0, 1):
            if not self.is_isometry[side]:
                list(self._rewritten(strategy, (side, side), effort))
        if len(residual.variables) > self.inputs + _FEW_VARIABLES:
            return None
        states = residuals.suggested_inputs(residual, self.criterion.tolerance)
        outcome = self._widened(self._searching(effort).among(states, effort))
        return self.trace(effort) if outcome is None else outcome

    def random_inputs(self, effort: Effort) -> Outcome:
        return self._widened(self._searching(effort).at_random(effort))

    def trace(self, effort: Effort) -> Outcome:
        return self._widened(self._searching(effort).by_trace(effort))

    def _matrix(self, side: int, is_precise: bool, effort: Effort) -> tuple[Scalar, BoundedMatrix]:
        """A factor, and the matrix that it multiplies."""
        operand, ps = (self.operands.a, self.operands.b)[side], self.maps[side]
        if isinstance(operand, Program) and self.is_isometry[side]:
            if (side, False) not in self._matrices:
                self._matrices[side, False] = _circuit_matrix(operand, self.operands.free, effort)
            return operand.scalar, self._matrices[side, False]
        if (side, is_precise) not in self._matrices:
            target = _LOG2_SPARE_DIGITS - len(ps.outputs) - len(ps.inputs) if is_precise else None
            self._matrices[side, is_precise] = bounded_matrix(ps, effort, is_tracked=True, log2_target=target)
        return (self.bottom, self.top)[side], self._matrices[side, is_precise]

    def matrices(self, effort: Effort) -> Outcome:
        """In floating point, and again in long integers if its error bound may be what leaves the question open."""
        require_dense(len(self.maps[0].outputs), self.inputs, 0, effort)
        for is_precise in (False, True):
            (bottom, a), (top, b) = (self._matrix(side, is_precise, effort) for side in (0, 1))
            first, second = _mean_length(a.matrix), _mean_length(b.matrix)
            if min(first, second) ** 2 < 2**_LOG2_SMALL_NORM:
                return None
            factor, error = (top * second) / (bottom * first), a.error / first + b.error / second
            if error < _USELESS_ERROR:
                outcome = compare_matrices(
                    a.matrix / first, b.matrix / second, factor, error, self.criterion, effort
                )
                if outcome is not None or error <= _SHARE_FOR_ROUNDING * (
                    self.criterion.tolerance or _FINEST_SEEN
                ):
                    return self._widened(outcome)
        return None


def _size(ps: PathSum) -> tuple[int, int]:
    return len(ps.variables), len(ps.phase)


def _if_written_alike(a: Operand, b: Operand, criterion: Criterion) -> Verdict | None:
    method = "their being written alike"
    if criterion.up_to_scalar and isinstance(a, PathSum) and isinstance(b, PathSum) and a.scalar and b.scalar:
        is_alike = (a.variables, a.phase, a.outputs, a.inputs) == (b.variables, b.phase, b.outputs, b.inputs)
        return criterion.proportional(b.scalar, 0, method, a.scalar) if is_alike else None
    return criterion.proportional(ONE, 0, method) if a == b else None


def decide_maps(
    operands: Operands, criterion: Criterion, budget: Budget, rounds: int | None = None
) -> Verdict:
    with suppress(BudgetError):  # Their scalars may be too long to compare.
        if verdict := _if_written_alike(operands.a, operands.b, criterion):
            return verdict
    methods = _Methods(operands, criterion, budget)
    portfolio: dict[str, Method] = {
        "rewriting with phases on parities": partial(methods.rewriting, residuals.compact_first),
        "rewriting in expanded form": partial(methods.rewriting, residuals.expanded_first),
        "rewriting in factored form": partial(methods.rewriting, residuals.factored),
        "random inputs": methods.random_inputs,
        "the trace": methods.trace,
        "dense matrices": methods.matrices,
    }
    return first_verdict(Portfolio(portfolio), "comparing how they are written", budget, rounds)
