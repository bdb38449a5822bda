"""`verify` with a limit on its work, so that the clock never decides which circuit is returned."""

from pyzx.circuit import Circuit

from pzxsum.budget import Budget
from pzxsum.equivalence import Verdict
from pzxsum.equivalence.decision import decide
from pzxsum.equivalence.problem.criterion import Criterion
from pzxsum.equivalence.problem.operands import aligned
from pzxsum.equivalence.verification import DEFAULT_TOLERANCE
from pzxsum.pathsum import PathSum


def verdict_on(
    a: Circuit,
    b: Circuit | PathSum,
    budget: Budget,
    rounds: int | None = None,
    *,
    up_to_global_phase: bool = False,
) -> Verdict:
    """That of `verify`, after at most so many of its rounds."""
    operands = aligned(a, b, (), None, budget)
    is_exact = operands.blur is None
    tolerance = 0 if is_exact else DEFAULT_TOLERANCE
    return decide(
        operands, Criterion(is_exact, tolerance, up_to_global_phase, operands.blur or 0), budget, rounds
    )
