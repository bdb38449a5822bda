"""A reversible map from which flips are being taken off at both ends."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from pzxsum.algebra.bit_masks import Span, members, to_mask
from pzxsum.synthesis.extraction.factoring.polynomials import Flip, Polynomials
from pzxsum.synthesis.extraction.quota import Quota

_LIGHTEST = 5


class StraightLine(NamedTuple):
    """A classical program. A polynomial is a list of monomials, and a monomial is a mask of variables.

    The first variables are the inputs. Each further one is a step: a polynomial in those before it.
    """

    steps: list[list[int]]
    outputs: list[list[int]]


class Undoing:
    """The map as the flips `first`, then what is `left`, then the flips `last` in reverse.

    `left` has a polynomial for each output, and then one for each step that is not yet multiplied out.
    """

    def __init__(self, program: StraightLine, quota: Quota) -> None:
        self.qubits, self.quota = len(program.outputs), quota
        self.wires = (1 << self.qubits) - 1
        self.steps = list(range(self.qubits, self.qubits + len(program.steps)))
        table = defaultdict[int, int](int)
        for place, polynomial in enumerate([*program.outputs, *program.steps]):
            for monomial in polynomial:
                table[monomial] ^= 1 << place
        self.left = Polynomials(table, 1, quota)
        self.first: list[Flip] = []
        self.last: list[Flip] = []
        self.pauses: list[int] = []  # How many flips came before each step.

    def cost(self) -> int:
        """About the T-count of the flips so far. One product costs the same for any number of targets."""
        flips = self.first + self.last
        self.quota.spend(len(flips))
        return sum(next(run).cost for _, run in groupby(flips, key=attrgetter("controls")))

    def is_linear_in(self, x: int) -> bool:
        return self.left.holding[x] <= {1 << x}

    def multiply_out(self, step: int) -> None:
        left, value = self.left, self.left.row(step)
        self.quota.spend(3 * len(value) * len(left.holding[step]))
        change = defaultdict[int, int](int, dict.fromkeys(value, 1 << step))
        for monomial in left.holding[step]:
            rest, mask = monomial ^ 1 << step, left.table[monomial]
            change[monomial] ^= mask
            for term in value:
                change[rest | term] ^= mask
        left.add(change)
        self.steps.remove(step)
        self.pauses.append(len(self.first))

    def flip_inputs(self, flips: Iterable[Flip]) -> bool:
        """False if there are none."""
        before = len(self.first)
        for flip in flips:
            self.left.add(self.left.change(flip))
            self.first.append(flip)
        return len(self.first) > before

    def add_output(self, source: int, targets: int) -> None:
        """CNOT gates from one output to others."""
        self.left.add(dict.fromkeys(self.left.row(source), targets))
        self.last += [Flip(target, 1 << source) for target in members(targets)]

    def thin_outputs(self) -> None:
        """Add outputs to each other while that makes them lighter."""
        rows, length = defaultdict[int, int](int), 0
        for monomial in self.left.heavy():
            weight = self.left.weight(monomial) // _LIGHTEST
            for place in members(self.left.table[monomial] & self.wires):
                rows[place] |= (1 << weight) - 1 << length
            length += weight
        while True:
            self.quota.spend(3 * length + len(rows) ** 2 * (1 + length // 1000))
            pairs = [
                ((row ^ other).bit_count() - row.bit_count(), target, source)
                for target, row in rows.items()
                for source, other in rows.items()
                if row & other and target != source
            ]
            if min(pairs, default=(0,))[0] >= 0 or self.quota.is_spent:
                return
            for growth, target, source in sorted(pairs):
                if (rows[target] ^ rows[source]).bit_count() - rows[target].bit_count() <= growth < 0:
                    rows[target] ^= rows[source]
                    self.add_output(source, 1 << target)

    def factor(self) -> None:
        """Take off the flips that pay for themselves."""
        while not self.quota.is_spent:
            self.thin_outputs()
            if not (flips := self.left.factor(range(self.qubits), 1, self.qubits, self.wires)):
                return
            self.first += flips

    def targets(self) -> Sequence[int]:
        """The inputs that are in no product. Flipping one only adds a term to the polynomials that have it."""
        return [x for x in range(self.qubits) if self.is_linear_in(x)]

    def align_targets(self) -> bool:
        """Where inputs flipped together would be a target, make them one."""
        left, span, numbers = self.left, Span(), dict[tuple[int, int], int]()
        order = sorted(range(self.qubits), key=lambda x: -len(left.holding[x]))
        flips = []
        for x in order:
            terms = [(m ^ 1 << x, row) for m in left.holding[x] - {1 << x} for row in members(left.table[m])]
            self.quota.spend(10 * len(terms))
            recipe = span.add(to_mask(numbers.setdefault(term, len(numbers)) for term in terms))
            flips += [Flip(order[place], 1 << x) for place in members(recipe) if order[place] != x]
        return self.flip_inputs(flips)

    def clear_targets(self) -> bool:
        """Remove each product of inputs that flips of targets can take out of all polynomials."""
        table, targets, span = self.left.table, self.targets(), Span()
        for x in targets:
            span.add(table.get(1 << x, 0))
        flips = []
        for monomial in sorted(self.left.heavy()):
            rest, recipe = span.split(table[monomial])
            if monomial <= self.wires and not rest:
                flips += [Flip(targets[place], monomial) for place in members(recipe)]
        return self.flip_inputs(flips)

    def retire_targets(self) -> bool:
        """Once no step is left: confine each target to one output, and clear that of all else.

        False if that removes no product.
        """
        left, taken, flips = self.left, dict[int, int](), list[Flip]()
        for x in self.targets():
            mask = left.table.get(1 << x, 0)
            if not (rows := [row for row in members(mask) if row not in taken]):
                return False  # The map is not reversible.
            row = min(rows, key=lambda row: sum(map(left.weight, left.row(row))))
            self.add_output(row, mask ^ 1 << row)
            taken[row] = x
        for row, x in taken.items():
            flips += [Flip(x, monomial) for monomial in sorted(left.row(row)) if monomial != 1 << x]
        self.flip_inputs(sorted(flips, key=lambda flip: not flip.cost))
        return any(flip.cost for flip in flips)
