"""Following an input through a circuit as a product of small state vectors.

This suits arithmetic and Fourier transforms in any gate set. It also sees far smaller differences than an
overlap does, in which a distance d shows only as d².
"""

import itertools
import math

import numpy as np

from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING, ROUNDING, dot_rounding
from pzxsum.budget import Budget
from pzxsum.equivalence.criterion import Criterion
from pzxsum.equivalence.miter import CircuitPair
from pzxsum.equivalence.numerical.blocks import Block
from pzxsum.equivalence.numerical.matrices import Matrix
from pzxsum.equivalence.numerical.steps import Step, steps_of
from pzxsum.equivalence.witnesses.search import random_inputs

_KETS = {"0": (1, 0), "1": (0, 1), "+": (math.sqrt(0.5), math.sqrt(0.5))}
_NEGLIGIBLE = 1e-11
_MAX_WIRES = 10
_USELESS_ERROR = 0.1
_INPUTS = 5


def _length(vector: Matrix) -> float:
    return math.sqrt(np.vdot(vector, vector).real)


def _without(block: Block, wire: int) -> tuple[float, Block, Block]:
    """The distance to a product of this wire with the rest, and the two factors."""
    matrix, rest = block.with_rows([wire])
    factor = matrix @ max(matrix, key=_length).conj()
    factor /= _length(factor)
    cofactor = factor.conj() @ matrix
    distance = _length(matrix - factor[:, None] * cofactor) + PRODUCT_ROUNDING
    return distance, Block((wire,), factor), Block(rest, cofactor)


class _State:
    def __init__(self, state: str) -> None:
        self.blocks = [Block((wire,), np.array(_KETS[c], complex)) for wire, c in enumerate(state)]
        self.error = ROUNDING * state.count("+")

    def apply(self, step: Step) -> None:
        while len(legs := {leg for wire in step.wires for leg in self.blocks[wire].legs}) > _MAX_WIRES:
            splits = (_without(self.blocks[leg], leg) for leg in legs if len(self.blocks[leg].legs) > 1)
            self._accept(*min(splits, key=lambda found: found[0]))
        block, *others = {self.blocks[wire].legs: self.blocks[wire] for wire in step.wires}.values()
        for other in others:
            block = block.beside(other)
        self._accept(step.rounding_on(1), block.times(step.wires, step.matrix))
        for wire in step.wires:
            if (
                len(self.blocks[wire].legs) > 1
                and (found := _without(self.blocks[wire], wire))[0] < _NEGLIGIBLE
            ):
                self._accept(*found)

    def _accept(self, error: float, *blocks: Block) -> None:
        self.error += error
        for block in blocks:
            for wire in block.legs:
                self.blocks[wire] = block

    def density(self, wire: int) -> Matrix:
        rows = self.blocks[wire].with_rows([wire])[0]
        return rows @ rows.conj().T / _length(rows) ** 2


def _output(steps: list[Step], characters: str, budget: Budget) -> _State | None:
    state = _State(characters)
    for step in steps:
        budget.check("looking for a counterexample")
        if len(step.wires) > _MAX_WIRES or state.error > _USELESS_ERROR:
            return None
        state.apply(step)
    return state


def separating_input(pair: CircuitPair, criterion: Criterion, budget: Budget) -> str | None:
    """An input on which one output qubit alone is further apart than the tolerance."""
    a, b = steps_of(pair.a), steps_of(pair.b)
    for drawn in itertools.islice(random_inputs(len(pair.seam)), _INPUTS):
        state = "".join(["0" if wire in pair.ancillas else c for wire, c in enumerate(drawn)])
        u = _output(a, state, budget)
        v = u and _output(b, state, budget)
        if u is None or v is None:
            return None
        gaps = (_length(u.density(other) - v.density(wire)) for wire, other in enumerate(pair.seam))
        # This is the trace distance. Normalising a state at most doubles its error.
        error = (
            pair.error + 2 * (math.expm1(u.error) + math.expm1(v.error)) + 4 * dot_rounding(1 << _MAX_WIRES)
        )
        if max(gaps, default=0) / math.sqrt(2) > criterion.refuting_distance(error):
            return state
    return None
