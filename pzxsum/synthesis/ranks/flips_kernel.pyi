from typing import Self, final

from pzxsum.budget import Budget

@final
class Walk:
    def __new__(cls, products: list[tuple[int, int, int]], seed: int) -> Self: ...
    @property
    def best(self) -> list[tuple[int, int, int]]:
        """The latest of the shortest lists that it has passed."""

    def products(self) -> list[tuple[int, int, int]]: ...
    def run(self, flips: int, patience: int, budget: Budget) -> int:
        """Split after `patience` flips without a gain. Returns the work, in units of a few nanoseconds."""
