"""Sampling from one reduction of the state.

The known variables of an `OutputForm` are uniform, but for the parities of them that the parts depend on.
One sweep and one Walsh transform give a part's whole distribution over those parities.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pzxsum.budget import Budget
from pzxsum.errors import InputError
from pzxsum.evaluation.batches.open_part import OpenPart
from pzxsum.evaluation.batches.output_form import Bits, OutputForm
from pzxsum.evaluation.components import merge
from pzxsum.pathsum import PathSum
from pzxsum.simulation.states import ZERO_STATE


def draw_indices(
    amplitudes: NDArray[np.complex128], shots: int, rng: np.random.Generator
) -> NDArray[np.intp]:
    """Indices drawn by squared modulus."""
    pairs = amplitudes.view(np.float64).reshape(-1, 2)
    totals = np.einsum("ij,ij->i", pairs, pairs)
    np.cumsum(totals, out=totals)
    if not totals[-1]:
        raise InputError(ZERO_STATE)
    return np.asarray(np.searchsorted(totals, rng.random(shots) * totals[-1], side="right"), np.intp)


def _parities(part: OpenPart) -> Iterator[frozenset[int]]:
    assert part.table_job is not None
    for vector in part.table_job.plan.basis:
        yield frozenset(x for bit, x in enumerate(part.known) if vector >> bit & 1)


class TableSampler:
    def __init__(self, state: PathSum, budget: Budget) -> None:
        if not state.scalar:
            raise InputError(ZERO_STATE)
        self.form = OutputForm(state, budget)
        known = self.form.solved_by.keys()
        self.parts = [OpenPart(part, known, budget) for part in self.form.parts]
        while (seconds := sum(part.table_seconds for part in self.parts)) < math.inf:
            groups = self._entangled_groups()
            if len(groups) == len(self.parts):
                break
            self.parts = [
                group[0] if len(group) == 1 else OpenPart(merge([part.ps for part in group]), known, budget)
                for group in groups
            ]
        self.seconds = seconds

    def _entangled_groups(self) -> list[list[OpenPart]]:
        """Parts can be drawn separately only if their parities are independent. Also sets `_equations`."""
        # For each pivot variable: a parity that it leads, and which of the parts' parities add up to that.
        self._equations: dict[int, tuple[frozenset[int], frozenset[tuple[int, int]]]] = {}
        group_of = {index: [index] for index in range(len(self.parts))}
        for index, part in enumerate(self.parts):
            for bit, parity in enumerate(_parities(part)):
                sources = frozenset({(index, bit)})
                while parity and max(parity) in self._equations:
                    other, others = self._equations[max(parity)]
                    parity, sources = parity ^ other, sources ^ others
                if parity:
                    self._equations[max(parity)] = parity, sources
                else:
                    joined = sorted({member for source, _ in sources for member in group_of[source]})
                    group_of.update(dict.fromkeys(joined, joined))
        return [
            [self.parts[member] for member in group] for index, group in group_of.items() if group[0] == index
        ]

    def draw(self, shots: int, rng: np.random.Generator) -> Bits:
        """One line for each wire."""
        drawn = [draw_indices(part.table()[0], shots, rng) for part in self.parts]
        known = sorted(self.form.solved_by)
        values = dict(zip(known, rng.integers(0, 2, (len(known), shots), np.bool_), strict=True))
        for x in sorted(self._equations):
            parity, sources = self._equations[x]
            wanted = [(drawn[index] >> bit & 1).astype(np.bool_) for index, bit in sources]
            values[x] = np.logical_xor.reduce(wanted + [values[y] for y in parity if y != x])
        return self.form.outputs(values, shots)
