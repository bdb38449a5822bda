from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pzxsum.budget import Budget

GROW: int
ROTATE: int
EXCHANGE: int
FOLD: int
STEP: np.dtype[np.void]

def steps_along(
    neighbours: list[list[int]], order: Sequence[int], swept: int, max_rank: int, budget: Budget
) -> tuple[NDArray[np.void], list[int]] | None: ...
