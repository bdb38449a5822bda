"""Whether two sums differ only by a renaming of their variables, some of them negated.

The renaming is searched for as a graph isomorphism is: colour the variables by what negations cannot change,
single one out, and refine. The negations are solved for, and never searched.
"""

from collections import Counter, defaultdict
from typing import TypeAlias

from pzxsum.algebra.angles import TURN, Angle
from pzxsum.algebra.bit_masks import members
from pzxsum.algebra.scalar import from_polar
from pzxsum.algebra.working_phase import expansion_size
from pzxsum.budget import Budget
from pzxsum.errors import BudgetError
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.renaming.negations import FlatSum, negations_exist

_Colours: TypeAlias = list[int]
_Renaming: TypeAlias = dict[int, int]

_SHORT_TERM = 256
_MAX_MONOMIALS = 1 << 20
_SCALAR_TOLERANCE = 1e-12
_CHEAP_FAILURE_NODES = 4


class _Shape:
    """The hypergraph of what negations leave unchanged in a sum."""

    def __init__(self, flat: FlatSum) -> None:
        self.flat = flat
        self.edges: list[tuple[int, list[int]]] = []
        self.edges_of: list[list[int]] = [[] for _ in flat.roles]
        for monomial, angle in flat.coefficients.items():
            # Negations change the angle only by its sign, and by multiples of the angles above it.
            step: Angle = TURN
            for other in (flat.coefficients[mask] for mask in flat.sources[monomial] if mask != monomial):
                while other:
                    step, other = other, step % other
            if label := min(angle % step, -angle % step):
                for x in members(monomial):
                    self.edges_of[x].append(len(self.edges))
                self.edges.append((hash(label), list(members(monomial))))

    def refined(self, colours: _Colours) -> _Colours:
        """Colours that also tell different surroundings apart. A clash of hashes only costs time."""
        count = 0
        while count < (count := len(set(colours))):
            edges = [hash((label, *sorted(colours[x] for x in ends))) for label, ends in self.edges]
            colours = [
                hash((colour, *sorted(edges[edge] for edge in own)))
                for colour, own in zip(colours, self.edges_of, strict=True)
            ]
        return colours

    def cells(self, colours: _Colours) -> dict[int, list[int]]:
        """The variables of each colour, in the order of a depth-first walk from the rarest colours."""
        sizes, cells, seen = Counter(colours), defaultdict(list), set()

        def rank(x: int) -> tuple[int, int]:
            return -sizes[colours[x]], colours[x]

        stack = sorted(range(len(colours)), key=rank)
        while stack:
            if (x := stack.pop()) not in seen:
                seen.add(x)
                cells[colours[x]].append(x)
                stack += sorted(
                    {y for edge in self.edges_of[x] for y in self.edges[edge][1]} - seen, key=rank
                )
        return cells

    def singled_out(self, colours: _Colours, x: int) -> _Colours:
        return self.refined([hash((colour, y == x)) for y, colour in enumerate(colours)])


class _Search:
    """Finds renamings from `a` to `b`. A branch is skipped if a symmetry of `b` maps it to a failed one."""

    def __init__(self, a: _Shape, b: _Shape, budget: Budget) -> None:
        self.a, self.b, self.budget = a, b, budget
        self.nodes = 0
        self.mirror: _Search = self if a is b else _Search(b, b, budget)
        self.symmetries: list[_Renaming] = []

    def _constant_fits(self, angle: Angle) -> bool:
        a, b = self.a.flat, self.b.flat
        left, right = a.scalar * from_polar(0, angle - b.coefficients.get(0, 0)), b.scalar
        if (left.is_exact and right.is_exact) or not right:
            return left == right
        return abs(complex((left * 1.0 - right) / right)) <= _SCALAR_TOLERANCE

    def _fits(self, renaming: _Renaming) -> bool:
        a, b = self.a.flat, self.b.flat
        alike = (a.roles[x] == b.roles[y] for x, y in renaming.items())
        return all(alike) and negations_exist(a, b, renaming, self._constant_fits)

    def _orbit(self, start: list[int], colours: _Colours) -> set[int]:
        known = [s for s in self.mirror.symmetries if all(colours[x] == colours[y] for x, y in s.items())]
        orbit, fresh = set[int](), set(start)
        while fresh:
            orbit |= fresh
            fresh = {symmetry[x] for symmetry in known for x in fresh} - orbit
        return orbit

    def find(self, ours: _Colours, theirs: _Colours) -> _Renaming | None:
        self.budget.check("searching for a renaming")
        self.nodes += 1
        if Counter(ours) != Counter(theirs):
            return None
        our_cells, their_cells = self.a.cells(ours), self.b.cells(theirs)
        guess: _Renaming = {}
        for colour, cell in our_cells.items():
            common = set(cell).intersection(their_cells[colour] if self.a is self.b else ())
            rests = ([x for x in side if x not in common] for side in (cell, their_cells[colour]))
            guess.update([*zip(common, common, strict=True), *zip(*rests, strict=True)])
        if self._fits(guess):
            return guess
        open_cells = [cell for cell in our_cells.values() if len(cell) > 1]
        if not (open_cells and self._fits({c[0]: guess[c[0]] for c in our_cells.values() if len(c) == 1})):
            return None
        cell = min(open_cells, key=len)
        x = next((x for x in cell if guess[x] != x), cell[0])
        chosen, failed, costly = self.a.singled_out(ours, x), list[int](), list[_Colours]()
        for y in sorted(their_cells[ours[x]], key=lambda y: y != guess[x]):
            if y in self._orbit(failed, theirs):
                continue
            candidate, before = self.b.singled_out(theirs, y), self.nodes
            if symmetry := next(filter(None, (self.mirror.find(other, candidate) for other in costly)), None):
                self.mirror.symmetries.append(symmetry)
                continue
            if (found := self.find(chosen, candidate)) is not None:
                return found
            failed.append(y)
            if self.nodes - before > _CHEAP_FAILURE_NODES:
                costly.append(candidate)
        return None


def _match(flats: list[FlatSum], budget: Budget) -> bool:
    a, b = map(_Shape, flats)
    ours, theirs = (shape.refined([hash((role, 0)) for role in shape.flat.roles]) for shape in (a, b))
    return _Search(a, b, budget).find(ours, theirs) is not None


def renaming_exists(a: PathSum, b: PathSum, budget: Budget) -> bool:
    sums = (a, b)
    if len({(len(ps.variables), len(ps.outputs), len(ps.inputs)) for ps in sums}) > 1:
        return False
    if abs(a.scalar.log2_abs - b.scalar.log2_abs) > 1e-6:
        return False
    flats = [FlatSum(ps, _SHORT_TERM) for ps in sums]
    try:
        found = _match(flats, budget)
        if found or not any(flat.has_stand_ins for flat in flats):
            return found
        # Long terms that do not match one by one may still add up to the same function.
        if sum(expansion_size(*term) for ps in sums for term in ps.phase.products.items()) <= _MAX_MONOMIALS:
            flats = [FlatSum(ps, _MAX_MONOMIALS) for ps in sums]
            if not any(flat.has_stand_ins or flat.spread > _MAX_MONOMIALS for flat in flats):
                return _match(flats, budget)
    except RecursionError:
        raise BudgetError(
            "These sums are too symmetric to search. Compare their values with verify()."
        ) from None
    raise BudgetError(
        "These sums do not match term by term, and have terms too long to multiply out. "
        "Compare their values with verify()."
    )
