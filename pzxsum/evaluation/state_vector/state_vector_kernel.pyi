import numpy as np
from numpy.typing import NDArray

class Passes:
    def __init__(
        self,
        masks: NDArray[np.uint64],
        factors: NDArray[np.complex128],
        vector: NDArray[np.complex128],
        starts_in_zero: bool,
        threads: int,
    ) -> None:
        """`starts_in_zero` promises that only the first entry is not 0, so that untouched wires cost nothing."""

    def advance(self) -> int:
        """Plan the next pass, and return the number of its blocks. That is 0 once all gates are done."""

    def run(self, thread: int, threads: int, flag: NDArray[np.int64]) -> float:
        """Do one thread's share of the pass, and return the largest real or imaginary part in it."""
