from collections.abc import Iterable

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import Operation

def cancelled(operations: Iterable[Operation], budget: Budget) -> Operations:
    """Fewer operations with the same matrix, global phase included."""
