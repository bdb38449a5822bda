from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pzxsum.evaluation.trees.network import Network, Path

class Elimination:
    def __init__(self, network: Network, output: Sequence[int], spread: float, seed: int) -> None:
        """Each index's score is multiplied by a random number from 1 to 1 + spread."""

    def run(self, flag: NDArray[np.int64]) -> Path:
        """Once only."""

class Annealer:
    def __init__(
        self,
        network: Network,
        path: Path,
        sliced: Sequence[int],
        output: Sequence[int],
        operation_price: NDArray[np.float64],
        entry_price: NDArray[np.float64],
        seed: int,
    ) -> None:
        """A step costs `operation_price[indices involved] + entry_price[indices written]`."""

    def run(self, coldness: float, sweeps: int, flag: NDArray[np.int64]) -> None:
        """A rotation that makes its two steps r times as costly is taken with probability r^-coldness."""

    def best_path(self) -> Path: ...
