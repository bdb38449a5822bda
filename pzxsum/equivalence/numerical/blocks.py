"""Small dense operators that are multiplied together, and split again whenever they factorise.

A block maps wires of b to wires of a. Leg 2w is wire w of a, a row; leg 2w + 1 is wire w of b, a column.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING
from pzxsum.equivalence.numerical.matrices import Matrix

_PURITY_ROUNDING = 1e-13
_LARGEST_FACTOR = 2


class Block(NamedTuple):
    legs: tuple[int, ...]
    tensor: Matrix

    @property
    def size(self) -> int:
        return len(self.legs) // 2

    def wires(self, side: int) -> list[int]:
        """Of a for 0, and of b for 1."""
        return [leg // 2 for leg in self.legs if leg % 2 == side]

    def with_rows(self, legs: Sequence[int]) -> tuple[Matrix, tuple[int, ...]]:
        """The tensor as a matrix with these legs for rows, and the legs that are its columns."""
        rest = tuple([leg for leg in self.legs if leg not in legs])
        axes = [self.legs.index(leg) for leg in (*legs, *rest)]
        return self.tensor.reshape((2,) * len(axes)).transpose(axes).reshape(1 << len(legs), -1), rest

    def times(self, legs: tuple[int, ...], matrix: Matrix) -> "Block":
        rows, rest = self.with_rows(legs)
        return Block(legs + rest, matrix @ rows)

    def beside(self, other: "Block") -> "Block":
        return Block(self.legs + other.legs, self.tensor.reshape(-1, 1) * other.tensor.reshape(1, -1))


@cache
def _probe(size: int) -> Matrix:
    """A product state in general position."""
    state = np.ones(1, complex)
    for wire in range(size):
        state = np.kron(state, [math.cos(0.5 + wire / 9), math.sin(0.5 + wire / 9) * 1j ** (0.37 + wire / 7)])
    return state


@cache
def _cuts(size: int, part: int) -> tuple[list[tuple[int, ...]], NDArray[np.intp]]:
    """Each set of `part` wires, and the indices that lay a state out as a matrix across that cut."""
    numbered = Block(tuple(range(size)), np.arange(1 << size, dtype=complex))
    subsets = list(itertools.combinations(range(size), part))
    return subsets, np.array([numbered.with_rows(subset)[0].real for subset in subsets], np.intp)


def _separable_rows(block: Block, rows: list[int], threshold: float) -> Iterator[list[int]]:
    """A factor leaves its outputs unentangled with the rest, which one product state is enough to test."""
    state = block.with_rows(rows)[0] @ _probe(len(rows))
    for part in range(1, min(_LARGEST_FACTOR, len(rows) // 2) + 1):
        subsets, indices = _cuts(len(rows), part)
        halves = state[indices]
        densities = halves @ halves.conj().transpose(0, 2, 1)
        purities = (densities * densities.conj()).real.sum((1, 2)) / np.vdot(state, state).real ** 2
        for subset, purity in zip(subsets, purities.tolist(), strict=True):
            if 1 - purity <= _PURITY_ROUNDING + 4 * threshold**2:
                yield [rows[place] for place in subset]


def split(block: Block, threshold: float) -> tuple[Block, Block, float] | None:
    """Two factors, and a bound on their product's distance from the block that is about `threshold` at most."""
    rows, columns = ([leg for leg in block.legs if leg % 2 == side] for side in (0, 1))
    for outputs in _separable_rows(block, rows, threshold):
        for inputs in itertools.combinations(columns, len(outputs)):
            legs = (*outputs, *inputs)
            matrix, rest = block.with_rows(legs)
            factor = matrix @ matrix[abs(matrix).argmax() // matrix.shape[1]].conj()
            squared_norm = 1 << len(outputs)
            factor *= math.sqrt(squared_norm / np.vdot(factor, factor).real)
            cofactor = factor.conj() @ matrix / squared_norm
            difference = matrix - factor[:, None] * cofactor
            error = math.sqrt(np.vdot(difference, difference).real)
            if error <= threshold:
                return (
                    Block(legs, factor),
                    Block(rest, cofactor),
                    error + PRODUCT_ROUNDING * 2 ** (block.size / 2),
                )
    return None
