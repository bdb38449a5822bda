import numpy as np
from numpy.typing import NDArray

def fill_steps(
    table: NDArray[np.uint64],
    monomials: list[tuple[int, int]],
    products: list[tuple[list[tuple[int, bool]], int]],
    block: int,
    order: int,
) -> None: ...
