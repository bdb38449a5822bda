from collections.abc import Callable, Iterable

from pzxsum.budget import Budget
from pzxsum.synthesis.networks.sequence import RotationSequence

def swept(
    sequence: RotationSequence,
    rework: Callable[[list[int], int], Iterable[int] | None],
    seed: int,
    budget: Budget,
) -> RotationSequence:
    """The same unitary. `rework` gets a front's columns and their rank, and gives other columns or None."""
