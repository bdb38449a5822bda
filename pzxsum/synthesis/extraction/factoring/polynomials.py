"""Several Boolean polynomials in one table, and the flips `x ← x + g` that make them lighter.

A flip is a controlled X gate. It turns u·(x + g) into u·x, so it undoes multiplying out.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple, TypeAlias

from pzxsum.algebra.bit_masks import members
from pzxsum.synthesis.extraction.quota import Quota

# For each monomial, which is a mask of variables, the mask of the polynomials that have it.
Table: TypeAlias = dict[int, int]

_MAX_VOTERS = 100
_MAX_GUESSES_EACH = 20
_MAX_GUESSES = 80


def t_cost(qubits: int) -> int:
    """About the T-count of a sign on so many qubits, among others with which its rotations merge."""
    return 0 if qubits < 3 else 5 if qubits == 3 else 8 * qubits - 16


class Flip(NamedTuple):
    target: int
    controls: int  # A monomial.

    @property
    def cost(self) -> int:
        return t_cost(self.controls.bit_count() + 1)


class Polynomials:
    """A monomial weighs what a sign on its variables and `extra_qubits` more would cost.

    In each polynomial after the first it weighs half as much, since one gate may serve them all.
    """

    def __init__(self, table: Mapping[int, int], extra_qubits: int, quota: Quota) -> None:
        self.table: Table = {}
        self.holding = defaultdict[int, set[int]](set)  # The monomials with each variable.
        self.quota = quota
        self._weights = [t_cost(degree + extra_qubits) for degree in range(2 * max(table).bit_length() + 2)]
        self.add(table)

    def add(self, change: Mapping[int, int]) -> None:
        table, holding = self.table, self.holding
        for monomial, mask in change.items():
            if not mask:
                continue
            if monomial not in table:
                table[monomial] = mask
                for x in members(monomial):
                    holding[x].add(monomial)
            elif table[monomial] != mask:
                table[monomial] ^= mask
            else:
                del table[monomial]
                for x in members(monomial):
                    holding[x].remove(monomial)
        self.quota.spend(10 * len(change))

    def weight(self, monomial: int) -> int:
        return self._weights[monomial.bit_count()]

    def heavy(self) -> list[int]:
        """The monomials that take T gates."""
        self.quota.spend(len(self.table))
        return [monomial for monomial in self.table if self._weights[monomial.bit_count()]]

    def row(self, place: int) -> list[int]:
        """The monomials of one polynomial."""
        self.quota.spend(len(self.table))
        return [monomial for monomial, mask in self.table.items() if mask >> place & 1]

    def change(self, flip: Flip) -> Table:
        """What the flip adds to the table."""
        change: Table = {}
        table, bit, controls = self.table, 1 << flip.target, flip.controls
        for monomial in self.holding[flip.target]:
            moved = monomial ^ bit | controls
            change[moved] = change.get(moved, 0) ^ table[monomial]
        self.quota.spend(5 * len(self.holding[flip.target]) + 15)
        return change

    def saving(self, change: Mapping[int, int]) -> float:
        """How much lighter the table would be with this added."""
        table, weights, halves = self.table, self._weights, 0
        for monomial, mask in change.items():
            old = table.get(monomial, 0)
            fewer = old.bit_count() - (old ^ mask).bit_count() + (old == mask) - (not old)
            halves += weights[monomial.bit_count()] * fewer
        return halves / 2

    def _guesses(self, x: int, controls: int) -> list[tuple[int, Flip]]:
        """Rough savings, from a count in which x·u and g·u in one polynomial vote for x ← x + g."""
        table, holding, weights = self.table, self.holding, self._weights
        bit, votes, degrees = 1 << x, defaultdict[int, int](int), Counter[int]()
        voters = sorted(holding[x] - {bit})
        stride, work = 1 + len(voters) // _MAX_VOTERS, len(voters)
        for voter in voters[::stride]:
            rest, mask = voter ^ bit, table[voter]
            degrees[rest.bit_count()] += mask.bit_count()
            first, *others = sorted([holding[y] for y in members(rest)], key=len)
            partners = first.intersection(*others)
            work += 30 + len(first) * len(others) // 4 + 2 * len(partners)
            for partner in partners:
                if not partner & bit and (shared := table[partner] & mask):
                    votes[partner ^ rest] += weights[partner.bit_count()] * shared.bit_count()
        best = sorted([(-count, g) for g, count in votes.items() if not g & ~controls])[:_MAX_GUESSES_EACH]
        added = {
            size: sum(count * weights[degree + size] for degree, count in degrees.items())
            for size in {g.bit_count() for _, g in best}
        }
        self.quota.spend(work + 5 * len(votes) + 15 * len(best) + 30)
        return [(stride * (-4 * count - added[g.bit_count()]), Flip(x, g)) for count, g in best]

    def likely_flips(self, targets: Iterable[int], controls: int = -1) -> list[Flip]:
        """Flips of these targets by products of the `controls`, which may well save something."""
        guesses = sorted((guess for x in targets for guess in self._guesses(x, controls)), reverse=True)
        return [flip for _, flip in guesses[:_MAX_GUESSES]]

    def factor(self, targets: Collection[int], uses: int, qubits: int, controls: int = -1) -> list[Flip]:
        """Make the flips that save more than `uses` copies of their gate cost. CNOT gates go first."""
        made: list[Flip] = []
        while not self.quota.is_spent:
            flips = [flip for flip in self.likely_flips(targets, controls) if leaves_idle_qubit(flip, qubits)]
            profits = [(self.saving(self.change(flip)) - uses * flip.cost, flip) for flip in flips]
            ranked = sorted((bool(flip.cost), -profit, flip) for profit, flip in profits if profit > 0)
            if not ranked:
                break
            for place, (_, loss, flip) in enumerate(ranked):
                change = self.change(flip)
                if not place or (not flip.cost and self.saving(change) >= -loss):
                    self.add(change)
                    made.append(flip)
        return made


def leaves_idle_qubit(flip: Flip, qubits: int) -> bool:
    """Or is at most a Toffoli gate. Otherwise it has no circuit in Clifford+T."""
    return flip.controls.bit_count() <= max(2, qubits - 2)
