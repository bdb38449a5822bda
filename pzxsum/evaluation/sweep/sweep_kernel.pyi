import numpy as np
from numpy.typing import NDArray

THREADED_RANK: int

class Sweeper:
    storage: NDArray[np.uint8]
    log2_peak: int
    def __init__(self, steps: NDArray[np.void], nodes: int, threads: int) -> None: ...
    def run(
        self, weights: NDArray[np.float64], stop: NDArray[np.int64]
    ) -> tuple[NDArray[np.complex128], NDArray[np.int64]]: ...
    def log2_growth(self, weights: NDArray[np.float64]) -> float: ...
