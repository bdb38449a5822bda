from collections.abc import Iterable
from typing import final

from pzxsum.algebra.angles import Angle
from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import Operation

@final
class Folded:
    """e^{i·angle}·operations is within `error` of the original, in operator norm."""

    operations: Operations
    angle: Angle
    error: float
    rotations: int  # The non-Clifford rotations that are left. A wide product counts once for each wire.
    is_scalar: bool  # The operations are a multiple of the identity.
    sources: list[int] | None  # If the Clifford gates only move each wire's Z about: where each is from.

def without_small_products(operations: Iterable[Operation], budget: Budget = ...) -> Operations:
    """With each phase on a product of up to three wires written as phases on parities."""

def fold(wires: int, operations: Iterable[Operation], snap: int, budget: Budget) -> Folded:
    """Merge what can be merged. A rotation within `snap` ticks of a Clifford gate becomes that gate."""
