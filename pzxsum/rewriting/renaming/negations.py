"""A whole sum as one multilinear polynomial, and the search for negations that turn one into another.

Here a set of variables is a bit mask. Wires join the phase through marker variables: wire i adds
π·marker_i·wire_i. A variable is *fixed* if it may not be negated.
"""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import PI, TURN, Angle
from pzxsum.algebra.bit_masks import members
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, Affine
from pzxsum.algebra.phase import as_factors
from pzxsum.algebra.working_phase import expand_product, expansion_size
from pzxsum.pathsum import PathSum

# What a variable stands for. The marker of wire i has the role i.
_SUMMED, _FACTOR, _PARITY, _TIE = range(-5, -1)


class FlatSum:
    """A sum multiplied out. A term that would cost over `limit` monomials is stood in for by markers."""

    def __init__(self, ps: PathSum, limit: int) -> None:
        self.scalar, self._limit = ps.scalar, limit
        self.roles = [_SUMMED] * len(ps.variables)
        self.fixed = 0
        self.coefficients: dict[int, Angle] = {}
        self.has_stand_ins = False
        index = {x: place for place, x in enumerate(ps.variables)} | {ONE: ONE}
        wires, negated = [*ps.outputs, *ps.inputs], set[int]()
        # A wire that is one literal settles its variable's polarity.
        for wire in wires:
            if len(names := wire.variables) == 1 and not self.fixed >> index[names[0]] & 1:
                self.fixed |= 1 << index[names[0]]
                negated.update(names if boolean.UNIT in wire else ())

        def moved(factors: Collection[Affine]) -> list[Affine]:
            return [
                frozenset(index[x] for x in (f ^ AFFINE_TRUE if len(f & negated) % 2 else f)) for f in factors
            ]

        for factors, angle in ps.phase.terms():
            self._add_term(moved(factors), angle)
        for position, wire in enumerate(wires):
            marker = self._new_variable(position)
            for monomial in wire:
                self._add_term([marker, *moved(as_factors(monomial))], PI)

    def _new_variable(self, role: int) -> Affine:
        self.fixed |= (role != _PARITY) << len(self.roles)
        self.roles.append(role)
        return frozenset((len(self.roles) - 1,))

    def _add_expanded(self, factors: Collection[Affine], angle: Angle) -> None:
        for monomial, value in expand_product(factors, angle).items():
            mask = sum(1 << x for x in monomial)
            if total := (self.coefficients.pop(mask, 0) + value) % TURN:
                self.coefficients[mask] = total

    def _add_term(self, factors: Collection[Affine], angle: Angle) -> None:
        loose = sum(any(not self.fixed >> x & 1 for x in factor - AFFINE_TRUE) for factor in factors)
        if expansion_size(factors, angle) << loose <= self._limit:
            self._add_expanded(factors, angle)
            return
        self.has_stand_ins = True
        if len(factors) == 1:  # Negating a variable turns θ·[form] into θ - θ·[form], so this one may flip.
            parity = self._new_variable(_PARITY)
            self._add_expanded([parity], angle)
            self._add_expanded([self._new_variable(_TIE), parity.union(*factors)], PI)
            return
        markers = [self._new_variable(_FACTOR) for _ in factors]
        self._add_expanded(markers, angle)
        for pair in zip(markers, factors, strict=True):
            self._add_expanded(pair, PI)

    @property
    def spread(self) -> int:
        """The size of `sources`, found without building it."""
        return sum(1 << (mask & ~self.fixed).bit_count() for mask in self.coefficients)

    @cached_property
    def sources(self) -> dict[int, list[int]]:
        """For each monomial that negations can produce, longest first, the monomials that it comes from."""
        sources: dict[int, list[int]] = {0: []}
        for mask in self.coefficients:
            loose = dropped = mask & ~self.fixed
            for _ in range(1 << loose.bit_count()):
                sources.setdefault(mask ^ dropped, []).append(mask)
                dropped = (dropped - 1) & loose
        return dict(sorted(sources.items(), key=lambda item: -item[0].bit_count()))

    def coefficient(self, monomial: int, negated: int) -> Angle:
        """The angle on a monomial once 1 - x is put for each negated x."""
        kept = ~(monomial | negated)
        total = sum(self.coefficients[mask] for mask in self.sources[monomial] if not mask & kept)
        return (-total if (monomial & negated).bit_count() % 2 else total) % TURN


def negations_exist(
    a: FlatSum, b: FlatSum, renaming: Mapping[int, int], constant_fits: Callable[[Angle], bool]
) -> bool:
    """Whether some negations make the renamed `a` equal to `b`, as far as a partial renaming shows.

    Coefficients are settled from the longest monomial down. The negations that keep those settled so far
    form a group, which moves the next coefficient among at most four values; so no choice is ever undone.
    """
    unnamed = ~sum(1 << x for x in renaming)
    generators = [1 << x for x in members(~(unnamed | a.fixed))]
    negated = matched = 0
    for monomial, sources in a.sources.items():
        reach = monomial
        for mask in sources:
            reach |= mask
        if reach & unnamed or (not monomial and len(renaming) < len(a.roles)):
            continue
        orbit = {a.coefficient(monomial, negated): 0}
        if moving := reach & ~a.fixed:
            for place in [place for place, generator in enumerate(generators) if generator & moving]:
                generator = generators[place]
                if (value := a.coefficient(monomial, negated ^ generator)) in orbit:
                    generators[place] ^= orbit[value]
                else:
                    moves = [move ^ generator for move in orbit.values()]
                    orbit.update((a.coefficient(monomial, negated ^ move), move) for move in moves)
                    generators[place] = 0
        if not monomial:
            return matched == len(b.coefficients) - (0 in b.coefficients) and any(map(constant_fits, orbit))
        wanted = b.coefficients.get(sum(1 << renaming[x] for x in members(monomial)), 0)
        if wanted not in orbit:
            return False
        negated ^= orbit[wanted]
        matched += bool(wanted)
    return True
