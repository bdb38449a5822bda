from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from pzxsum.budget import Budget
from pzxsum.circuits.program import Operation

def fused(
    operations: Iterable[Operation], budget: Budget
) -> tuple[NDArray[np.uint64], NDArray[np.complex128]]:
    """The fields of `Gates`."""
