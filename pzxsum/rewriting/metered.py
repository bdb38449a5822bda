"""A working sum that gives up after so much work. Counting steps rather than seconds keeps runs repeatable."""

from collections.abc import Collection, Set

from pzxsum.algebra.angles import HALF_PI, PI, Angle
from pzxsum.algebra.boolean import Affine, Monomial
from pzxsum.algebra.working_phase import Expansion
from pzxsum.budget import Budget
from pzxsum.errors import BudgetError
from pzxsum.rewriting.engine import check_memory
from pzxsum.rewriting.working import WorkingSum

_STEPS_BETWEEN_CHECKS = 20_000
_EDGES_PER_STEP = 32


class MeteredSum(WorkingSum):
    """Raises BudgetError once it has added `steps` terms."""

    def __init__(self, expansion: Expansion, steps: int, budget: Budget) -> None:
        super().__init__(expansion, budget)
        self.steps_left = self._next_check = steps

    def _spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < self._next_check:
            if self.steps_left < 0:
                raise BudgetError("Rewriting needs more steps.")
            self.budget.check("rewriting")
            check_memory(self)
            self._next_check = max(0, self.steps_left - _STEPS_BETWEEN_CHECKS)

    def add_monomial(self, monomial: Monomial, angle: Angle) -> None:
        self._spend(1)
        super().add_monomial(monomial, angle)

    def add_product(self, factors: Collection[Affine], angle: Angle) -> None:
        self._spend(len(factors))
        super().add_product(factors, angle)

    def add_sign(self, left: Set[int], right: Set[int]) -> None:
        self._spend(len(left) * len(right) // _EDGES_PER_STEP)
        super().add_sign(left, right)

    def add_parity(self, form: Set[int], angle: Angle) -> None:
        if angle % PI == HALF_PI:
            self._spend(len(form) ** 2 // _EDGES_PER_STEP)
        super().add_parity(form, angle)
