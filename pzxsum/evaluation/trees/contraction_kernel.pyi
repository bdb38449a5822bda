from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pzxsum.evaluation.trees.network import Array, Network, Path

class TreeWalk:
    """For one thread at a time."""

    def __init__(
        self, network: Network, path: Path, sliced: Sequence[int], output: Sequence[int]
    ) -> None: ...
    def survey(
        self,
    ) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float64], NDArray[np.float64], float] | None:
        """The fields of `Survey`, or None if a step is too large for a float to count."""

    def contract(
        self, network: Network, task: int, arena: Array, flag: NDArray[np.int64]
    ) -> tuple[list[int], int]:
        """Leaves the result at the start of the arena, and returns its indices and its power of two."""
