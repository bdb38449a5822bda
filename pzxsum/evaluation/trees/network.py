"""A sum as a tensor network: one index for each variable, and one small tensor for each term."""

import itertools
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import Angle, half, unit
from pzxsum.algebra.boolean import ONE, Affine
from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING, ROUNDING, UNIT_ROUNDING
from pzxsum.algebra.phase import support
from pzxsum.pathsum import PathSum

Array: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = tuple[int, ...]
Unit: TypeAlias = Callable[[Angle], Any]  # e^{i·angle}, as a float or as mpmath's number.

_MAX_DENSE_VARIABLES = 4
FACTOR_ROUNDING = 2 * UNIT_ROUNDING + ROUNDING + PRODUCT_ROUNDING
_SIGNS = np.array([[1, 1], [1, -1]], np.complex128)


@dataclass(frozen=True)
class Network:
    """All indices have size 2, and one may be shared by any number of tensors."""

    indices: list[Indices]
    arrays: list[Array]
    factors: list[int]  # How many rounded numbers each tensor's entries are products of, at most.

    @cached_property
    def index_count(self) -> int:
        """Indices are numbered from 0, without gaps."""
        return 1 + max((index for indices in self.indices for index in indices), default=-1)


class _Builder:
    def __init__(self, ps: PathSum, unit: Unit) -> None:
        self.unit = unit
        self.factors: Counter[Indices] = Counter()
        self.tensors: dict[Indices, Array] = {}
        self.fresh = itertools.count(max(ps.variables, default=0) + 1)

    def add(self, indices: Indices, array: Array) -> None:
        self.factors[indices] += array is not _SIGNS
        self.tensors[indices] = self.tensors[indices] * array if indices in self.tensors else array

    def hub(self, weights: Sequence[complex], variables: Iterable[int]) -> None:
        """Σ_h weights[h]·(-1)^{h·Σ variables}."""
        hub = next(self.fresh)
        self.add((hub,), np.array(weights) + 0j)
        for x in variables:
            self.add((x, hub), _SIGNS)

    def term(self, factors: Collection[Affine], angle: Angle) -> None:
        variables = tuple(sorted(support(factors)))
        root = self.unit(half(angle))
        if len(variables) <= _MAX_DENSE_VARIABLES:
            bits = dict(zip(variables, np.indices((2,) * len(variables)), strict=True)) | {ONE: np.int64(1)}
            is_on = np.bitwise_and.reduce(
                np.broadcast_arrays(*(sum(bits[x] for x in f) % 2 for f in factors))
            )
            self.add(variables, np.where(is_on, self.unit(angle), 1))
        elif len(factors) == 1:
            self.hub([root * root.real, -1j * root * root.imag], variables)
        else:
            self.long_product(factors, 2j * root * root.imag)

    def long_product(self, factors: Collection[Affine], excess: complex) -> None:
        """1 + excess·Π[factor], with one index that chooses the summand."""
        literals = []
        for factor in factors:
            x = max(factor)
            if len(factor - {ONE}) > 1:
                x = next(self.fresh)
                self.hub([0.5, 0.5], [*(factor - {ONE}), x])
            literals.append((x, ONE in factor))
        choice = next(self.fresh)
        self.add((choice,), np.array([1, excess]))
        for x, is_negated in literals:
            self.add((x, choice), np.array([[1, is_negated], [1, not is_negated]], np.complex128))


def network_of(ps: PathSum, unit: Unit = unit) -> Network:
    """The phase alone: the scalar and the wires are left to the caller. Index i is the i-th variable."""
    builder = _Builder(ps, unit)
    for x, others in ps.phase.edges.items():
        builder.tensors.update(((x, y), _SIGNS) for y in sorted(others) if x < y)
    for x in ps.variables:
        builder.add((x,), np.array([1, unit(ps.phase.linear.get(x, 0))]))
    for factors, angle in ps.phase.non_clifford_terms():
        if len(support(factors)) > 1:
            builder.term(factors, angle)
    tensors = builder.tensors
    for indices in [indices for indices in tensors if len(indices) > 1]:
        for axis, x in enumerate(indices):
            if (x,) in tensors:
                builder.factors[indices] += builder.factors[x,]
                tensors[indices] = tensors[indices] * tensors.pop((x,)).reshape(
                    -1, *[1] * (len(indices) - axis - 1)
                )
    numbers = {x: number for number, x in enumerate(ps.variables)}
    numbered = [tuple(numbers.setdefault(x, len(numbers)) for x in indices) for indices in tensors]
    return Network(numbered, list(tensors.values()), [builder.factors[indices] for indices in tensors])
