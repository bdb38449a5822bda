from collections.abc import Iterable

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import Operation

def cancelled(operations: Iterable[Operation], budget: Budget, reach: int = 0) -> Operations:
    """Fewer operations with the same matrix, global phase included. Each may move back past `reach` on a wire."""
