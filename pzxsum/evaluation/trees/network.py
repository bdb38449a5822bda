"""A sum as a tensor network: one index for each variable, and one small tensor for each term."""

import itertools
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import Angle, half, unit
from pzxsum.algebra.boolean import ONE, Affine
from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING, ROUNDING, UNIT_ROUNDING
from pzxsum.algebra.phase import as_factors, support
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.pathsum import PathSum

Array: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = tuple[int, ...]
Entries: TypeAlias = Sequence[Any]  # Of one tensor, with its last index as the lowest bit of a position.
Unit: TypeAlias = Callable[[Angle], Any]  # e^{i·angle}, as a float or as mpmath's number.
# Each row is a pair of tensors to contract. Its result takes the next unused number.
Path: TypeAlias = NDArray[np.int32]

_MAX_DENSE_VARIABLES = 4
FACTOR_ROUNDING = 2 * UNIT_ROUNDING + ROUNDING + PRODUCT_ROUNDING
_SIGNS = (1, 1, 1, -1)


@dataclass(frozen=True)
class Network:
    """All indices have size 2, and one may be shared by any number of tensors. They are numbered without gaps."""

    indices: list[Indices]
    entries: list[Entries]
    factors: list[int]  # How many rounded numbers each tensor's entries are products of, at most.

    @cached_property
    def index_count(self) -> int:
        return 1 + int(self.flat_indices.max(initial=-1))

    @cached_property
    def starts(self) -> NDArray[np.int32]:
        """Where each tensor starts in `flat_indices`, and where the last one ends."""
        return np.fromiter(itertools.accumulate(map(len, self.indices), initial=0), np.int32)

    @cached_property
    def flat_indices(self) -> NDArray[np.int32]:
        return np.fromiter(itertools.chain.from_iterable(self.indices), np.int32)

    @cached_property
    def first_entries(self) -> NDArray[np.int64]:
        """Where each tensor starts in `flat_entries`, and where the last one ends."""
        return np.fromiter(itertools.accumulate(map(len, self.entries), initial=0), np.int64)

    @cached_property
    def flat_entries(self) -> Array:
        return np.fromiter(itertools.chain.from_iterable(self.entries), np.complex128)

    @cached_property
    def arrays(self) -> list[Array]:
        parts = np.split(self.flat_entries, self.first_entries[1:-1])
        return [part.reshape((2,) * len(indices)) for part, indices in zip(parts, self.indices, strict=True)]


def _where_on(factors: Collection[Affine], variables: Indices) -> Iterable[bool]:
    """Whether a product is 1, for each entry of a tensor on its variables."""
    on = -1
    for factor in factors:
        values = -(ONE in factor)
        for x, pattern in zip(reversed(variables), (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00), strict=False):
            values ^= pattern if x in factor else 0
        on &= values
    return (bool(on >> entry & 1) for entry in range(1 << len(variables)))


class _Builder:
    """Each variable's own phase waits in `pending`, and goes into the first tensor that has the variable."""

    def __init__(self, ps: PathSum, unit: Unit) -> None:
        self.unit = cache(unit)
        self.factors: Counter[Indices] = Counter()
        self.tensors: dict[Indices, Entries] = {}
        self.pending = {x: (1, self.unit(ps.phase.linear.get(x, 0))) for x in ps.variables}
        self.fresh = itertools.count(max(ps.variables, default=0) + 1)

    def add(self, indices: Indices, entries: Entries, factors: int = 1) -> None:
        for place, x in enumerate(reversed(indices)):
            if (weights := self.pending.pop(x, None)) is not None:
                entries = [entry * weights[i >> place & 1] for i, entry in enumerate(entries)]
                factors += 1
        if indices in self.tensors:
            entries = [a * b for a, b in zip(self.tensors[indices], entries, strict=True)]
        self.tensors[indices] = entries
        if factors:
            self.factors[indices] += factors

    def hub(self, weights: tuple[Any, Any], variables: Iterable[int]) -> None:
        """Σ_h weights[h]·(-1)^{h·Σ variables}."""
        hub = next(self.fresh)
        self.pending[hub] = weights
        for x in variables:
            self.add((x, hub), _SIGNS, 0)

    def term(self, factors: Collection[Affine], angle: Angle) -> None:
        variables = tuple(sorted(support(factors)))
        if len(variables) <= _MAX_DENSE_VARIABLES:
            value = self.unit(angle)
            self.add(variables, [value if is_on else 1 for is_on in _where_on(factors, variables)])
            return
        root = self.unit(half(angle))
        if len(factors) == 1:
            self.hub((root * root.real, -1j * root * root.imag), variables)
        else:
            self.long_product(factors, 2j * root * root.imag)

    def long_product(self, factors: Collection[Affine], excess: complex) -> None:
        """1 + excess·Π[factor], with one index that chooses the summand."""
        literals = []
        for factor in factors:
            x = max(factor)
            if len(factor - {ONE}) > 1:
                x = next(self.fresh)
                self.hub((0.5, 0.5), [*(factor - {ONE}), x])
            literals.append((x, ONE in factor))
        choice = next(self.fresh)
        self.pending[choice] = (1, excess)
        for x, is_negated in literals:
            self.add((x, choice), (1, int(is_negated), 1, int(not is_negated)))


def _built(ps: PathSum, unit: Unit, budget: Budget) -> _Builder:
    builder = _Builder(ps, unit)
    for x, others in ps.phase.edges.items():
        budget.check("planning")
        for y in sorted(others):
            if x < y:
                builder.add((x, y), _SIGNS, 0)
    monomials = ((as_factors(monomial), angle) for monomial, angle in ps.phase.monomials.items())
    for factors, angle in itertools.chain(monomials, ps.phase.products.items()):
        budget.check("planning")
        builder.term(factors, angle)
    for x in list(builder.pending):
        builder.add((x,), (1, 1), 0)
    return builder


def network_of(ps: PathSum, unit: Unit = unit, budget: Budget = UNLIMITED) -> Network:
    """The phase alone: the scalar and the wires are left to the caller. Index i is the i-th variable."""
    builder = _built(ps, unit, budget)
    tensors, numbers = builder.tensors, {x: number for number, x in enumerate(ps.variables)}
    numbered = [tuple([numbers.setdefault(x, len(numbers)) for x in indices]) for indices in tensors]
    return Network(numbered, list(tensors.values()), [builder.factors.get(indices, 0) for indices in tensors])
