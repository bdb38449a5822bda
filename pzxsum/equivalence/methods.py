"""The ways to decide one miter."""

from collections.abc import Iterator
from functools import partial

from pzxsum.algebra.boolean import UNIT
from pzxsum.algebra.scalar import squared_modulus
from pzxsum.budget import Budget
from pzxsum.circuits.building.sparse_builder import build_sparse
from pzxsum.circuits.building.sums import reduced_program
from pzxsum.circuits.operations import Operations, inverse
from pzxsum.circuits.program import PRODUCT, Program, X
from pzxsum.equivalence.numerical.matrices import compare_matrices, gate_rounding, matrix_of, require_dense
from pzxsum.equivalence.problem.criterion import ONE, Criterion, Outcome, with_inputs
from pzxsum.equivalence.problem.effort import Effort
from pzxsum.equivalence.problem.miter import Miter
from pzxsum.equivalence.symbolic import residuals
from pzxsum.equivalence.witnesses.closing import if_easy, operations_on, operations_precisely_on
from pzxsum.equivalence.witnesses.gram import Gram
from pzxsum.equivalence.witnesses.search import Products, Witnesses
from pzxsum.errors import BudgetError
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.reduction import FULL_RULES

FEW_ROTATIONS = 8
_MANY_CONTROLS = 4
_PULLED_BACK_GATES = 4


class Methods:
    def __init__(self, miter: Miter, width: int, criterion: Criterion) -> None:
        self.miter, self.width, self.criterion = miter, width, criterion
        self._witnesses = self._searching(self._overlap)

    def _searching(self, products: Products) -> Witnesses:
        miter = self.miter
        return Witnesses(products, len(miter.inputs), self.criterion, miter.factor, error=miter.error)

    def _padded(self, pattern: str) -> str:
        characters = dict(zip(self.miter.inputs, pattern, strict=True))
        return "".join([characters.get(wire, "0") for wire in range(self.miter.wires)])

    def _overlap(self, pattern: str, is_precise: bool, budget: Budget) -> Gram:
        if is_precise:
            return Gram(operations_precisely_on(self.miter.operations, self._padded(pattern), budget))
        is_exact = self.criterion.is_exact and not self.miter.error
        return Gram(operations_on(self.miter.operations, self._padded(pattern), is_exact, budget))

    def _easy_overlap(self, pattern: str, is_precise: bool, budget: Budget) -> Gram:
        if (value := if_easy(self.miter.operations, self._padded(pattern), budget)) is None:
            raise BudgetError("This input needs evaluating.")
        return Gram(value)

    def _widened(self, outcome: Outcome) -> Outcome:
        return with_inputs(outcome, self.miter.inputs.values(), self.width)

    def _read(self, residual: PathSum, effort: Effort, is_last: bool) -> Outcome:
        error = self.miter.error + residuals.distance_from_scalar(residual)
        # With ancillas, a factor below 1 is the part that does not leak into them.
        if self.criterion.allows(error) and squared_modulus(residual.scalar) == 1:
            return self.criterion.proportional(self.miter.factor * residual.scalar, error, "rewriting")
        if not is_last and residual.phase.non_clifford_count() > FEW_ROTATIONS:
            return None
        states = residuals.suggested_inputs(residual, self.criterion.tolerance)
        return self._widened(self._witnesses.among(states, effort))

    def rewriting(self, strategy: residuals.Strategy, effort: Effort) -> Outcome:
        fill = partial(build_sparse, self.miter.program())
        for residual in strategy(fill, len(self.miter.operations), effort):
            if (outcome := self._read(residual, effort, is_last=False)) is not None:
                return outcome
        return self._read(residual, effort, is_last=True)

    def easy_inputs(self, effort: Effort) -> Outcome:
        try:
            return self._widened(self._searching(self._easy_overlap).at_random(effort))
        except BudgetError:
            return None

    def random_inputs(self, effort: Effort) -> Outcome:
        return self._widened(self._witnesses.at_random(effort))

    def _inputs_that_fire(self, effort: Effort) -> Iterator[str]:
        miter = self.miter
        widths = {place: len(a) for place, (code, a, _) in enumerate(miter.operations) if code == PRODUCT}
        for place in sorted(widths, key=widths.__getitem__, reverse=True)[:_PULLED_BACK_GATES]:
            if widths[place] >= _MANY_CONTROLS:
                fired = [(X, wire, 0) for wire in miter.operations[place][1]]
                backwards = fired + inverse(miter.operations[:place])
                program = Program(miter.wires, backwards, (), tuple(miter.inputs), ONE)
                wires = reduced_program(program, FULL_RULES, effort).wires
                yield "".join(["1" if UNIT in wire else "0" for wire in wires])
                yield from ("0" * len(wires), "1" * len(wires))

    def rare_inputs(self, effort: Effort) -> Outcome:
        """Run the circuit backwards from where a gate with many controls acts."""
        return self._widened(self._witnesses.among(self._inputs_that_fire(effort), effort))

    def trace(self, effort: Effort) -> Outcome:
        return self._widened(self._witnesses.by_trace(effort))

    def matrices(self, effort: Effort) -> Outcome:
        miter = self.miter
        require_dense(miter.wires, len(miter.inputs), len(miter.operations), effort)
        identity, matrix = (
            matrix_of(ops, miter.wires, miter.inputs, effort) for ops in (Operations(), miter.operations)
        )
        error = miter.error + gate_rounding(miter.operations, matrix.shape[1])
        return self._widened(compare_matrices(identity, matrix, miter.factor, error, self.criterion, effort))
