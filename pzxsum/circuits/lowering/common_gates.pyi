from collections.abc import Iterable
from typing import Any, Self

from pzxsum.budget import Budget

class GateReader:
    def __new__(cls, emitter: Any, budget: Budget) -> Self: ...
    def read(self, gates: Iterable[Any]) -> None:
        """Append these gates, which are under no condition, to the operations of a `UnitaryLowering`."""
