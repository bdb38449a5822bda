from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Self, final

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.equivalence.numerical.steps import Synthesis

@final
class Canceller:
    """Wire w of b meets wire `seam[w]` of a. Blocks are split where that costs about `threshold` at most."""

    def __new__(
        cls, a: Operations, b: Operations, seam: Sequence[int], threshold: float, budget: Budget
    ) -> Self: ...
    def episodes(self) -> Iterator[tuple[list[int], list[int]]]:
        """The steps from one place with only one-wire blocks to the next, and the wires of b that changed."""

    def partner(self, wire_of_b: int) -> int:
        """The wire of a that its block leads to."""

    def seam(self) -> list[int]:
        """The partner of each wire of b."""

    def euler_phases(self, wire_of_b: int) -> tuple[float, float, float]:
        """Its block as rotations about Z, X and Z in turn, in units of π."""

    def between(self) -> Synthesis:
        """The blocks as gates on the wires of b. The error includes all that the cancellation has lost."""

    def operations_of(self, steps: Iterable[int]) -> tuple[Operations, Operations]:
        """Those of a and those of b."""

    def operations_except(self, steps: Container[int]) -> tuple[Operations, Operations]: ...
