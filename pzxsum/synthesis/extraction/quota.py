"""A limit on a search by its work, so that the clock never decides what is found."""

from collections.abc import Callable
from typing import TypeVar

from pzxsum.budget import Budget
from pzxsum.errors import BudgetError

_Result = TypeVar("_Result")

# Steps for one attempt, at about ten million a second.
QUICK, THOROUGH = 1_000_000, 10_000_000


class Quota:
    """So many steps for searching. As many again may go to finishing by the plainest means, or any number."""

    def __init__(self, steps: int, budget: Budget, *, must_finish: bool = False) -> None:
        self.steps, self.budget = steps, budget
        self._spent, self._must_finish = 0, must_finish

    def spend(self, steps: int) -> None:
        self._spent += steps
        self.budget.check("extracting a circuit")
        if self._spent > 2 * self.steps and not self._must_finish:
            raise BudgetError("This attempt has had its share.")

    @property
    def is_spent(self) -> bool:
        return self._spent >= self.steps


def attempt(method: Callable[[Quota], _Result], steps: int, budget: Budget) -> _Result | None:
    """The method's result, or None if it takes too many steps."""
    try:
        return method(Quota(steps, budget))
    except BudgetError:
        budget.check("extracting a circuit")
        return None
