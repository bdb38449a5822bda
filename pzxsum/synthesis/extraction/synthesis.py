"""Gates for a unitary sum, from the sum alone."""

from pyzx.circuit.gates import Gate

from pzxsum.budget import Budget
from pzxsum.errors import NotUnitaryError
from pzxsum.pathsum import PathSum
from pzxsum.synthesis.extraction.both_ends import peel_both_ends


def found_gates(ps: PathSum, budget: Budget) -> list[Gate] | None:
    """Unchecked gates with the sum's matrix up to a global phase, or None if none are found."""
    try:
        first, _, last, is_complete = peel_both_ends(ps, budget)
    except NotUnitaryError:
        return None
    return [*first, *last] if is_complete else None
