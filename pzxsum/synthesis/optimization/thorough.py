"""The search of `effort="thorough"`."""

from pzxsum.budget import Budget
from pzxsum.synthesis.optimization.parts import Part


def improve(parts: list[Part], seed: int, budget: Budget) -> None:
    """Leaves the parts as the fast way made them."""
