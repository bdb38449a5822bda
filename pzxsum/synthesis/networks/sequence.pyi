from collections.abc import Iterable
from typing import final

from pzxsum.budget import Budget
from pzxsum.circuits.program import Operation

@final
class RotationSequence:
    """It never changes. The operations hold no product and no projection."""

    def __init__(self, wires: int, operations: Iterable[Operation], budget: Budget) -> None: ...
    @property
    def wires(self) -> int: ...
    def __len__(self) -> int:
        """The number of rotations."""
