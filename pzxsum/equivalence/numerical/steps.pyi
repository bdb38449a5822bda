from collections.abc import Iterable
from typing import Self, final

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import Operation

@final
class Steps:
    """A unitary circuit, ready for dense arithmetic."""

    wires: int
    def __new__(cls, operations: Iterable[Operation], wires: int, budget: Budget) -> Self: ...

@final
class Synthesis:
    """phase·operations is within `error` of what they stand for."""

    operations: Operations
    phase: complex
    error: float

def unrouted(steps: Steps, threshold: float) -> tuple[Synthesis, list[int]]:
    """The circuit without its swaps, however they are written; and the new name of each output wire.

    A swap ties a gate to others that have nothing to do with it, which would mislead the cancellation.
    """
