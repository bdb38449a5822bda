from collections.abc import Iterable
from typing import Self, final

from pzxsum.budget import Budget

@final
class Table:
    """Columns of `rank` bits. Zeros and equal pairs drop out at once."""

    def __new__(cls, columns: Iterable[int], rank: int, seed: int, budget: Budget) -> Self: ...
    @property
    def work(self) -> int:
        """So far, in units of a few nanoseconds."""

    def __len__(self) -> int: ...
    def listed(self) -> list[int]: ...
    def move(self, tries: int, least_gain: int = 1, shared_only: bool = False) -> int | None:
        """Take the best move, among the first `tries` that gain. Returns the columns saved, or None for no move.

        With `shared_only`, only the sets that suit every z are tried, which is far quicker.
        """
