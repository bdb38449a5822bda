"""Ways on from a reversible map in which no flip pays for itself and no input is only a target."""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

from pzxsum.algebra.bit_masks import members
from pzxsum.synthesis.extraction.factoring.polynomials import Flip, Table, leaves_idle_qubit, t_cost
from pzxsum.synthesis.extraction.factoring.undoing import Undoing

_MAX_PRODUCT_WORK = 30_000
_MAX_REMOVALS = 100
_MAX_DETOURS = 40
_MAX_TABLE_QUBITS = 12


class _Move(NamedTuple):
    saving: float
    cost: int
    change: Table
    first: list[Flip]
    last: list[Flip]

    @property
    def profit(self) -> float:
        return self.saving - self.cost


def _input_moves(undoing: Undoing) -> Iterator[_Move]:
    left, heavy = undoing.left, sorted(undoing.left.heavy(), key=int.bit_count)[:_MAX_REMOVALS]
    removals = [
        Flip(x, g)
        for g in heavy
        for x in members(undoing.wires & ~g)
        if left.table[g] & left.table.get(1 << x, 0)
    ]
    for flip in dict.fromkeys([*left.likely_flips(range(undoing.qubits)), *removals[:_MAX_REMOVALS]]):
        if leaves_idle_qubit(flip, undoing.qubits):
            yield _Move(left.saving(change := left.change(flip)), flip.cost, change, [flip], [])


def _output_moves(undoing: Undoing) -> Iterator[_Move]:
    """Toffoli gates on the outputs, with either value on each control."""
    left, work = undoing.left, 0
    rows = [set(left.row(place)) for place in range(undoing.qubits)]
    tangled = reduce(or_, left.heavy(), 0)
    places = [place for place, row in enumerate(rows) if reduce(or_, row, 0) & tangled]
    for size, a, b in sorted((len(rows[a]) * len(rows[b]), a, b) for a in places for b in places if a < b):
        if (work := work + size) > _MAX_PRODUCT_WORK:
            return
        counts = Counter(one | other for one in rows[a] for other in rows[b])
        product = {monomial for monomial, count in counts.items() if count % 2}
        undoing.quota.spend(3 * size + 40 * len(product) + 100)
        for added in ((), (a,), (b,), (a, b)):
            terms = reduce(set.symmetric_difference, [rows[place] for place in added], product)
            heavy = [monomial for monomial in terms if left.weight(monomial)]
            votes = Counter(row for monomial in heavy for row in members(left.table.get(monomial, 0)))
            for target in sorted(votes.keys() - {a, b}, key=lambda row: (-votes[row], row))[:2]:
                change = dict.fromkeys(terms, 1 << target)
                flips = [Flip(target, 1 << a | 1 << b), *(Flip(target, 1 << place) for place in added)]
                yield _Move(left.saving(change), t_cost(3), change, [], flips)


def _moves(undoing: Undoing) -> list[_Move]:
    return sorted([*_input_moves(undoing), *_output_moves(undoing)], key=lambda move: -move.profit)


def _make(undoing: Undoing, *moves: _Move) -> None:
    for move in moves:
        undoing.left.add(move.change)
        undoing.first += move.first
        undoing.last += move.last


def _sidesteps(undoing: Undoing) -> Iterator[_Move]:
    """CNOT and X gates at either end, which may bring a Toffoli gate into view."""
    left, tangled = undoing.left, reduce(or_, undoing.left.heavy(), 0)
    for flip in (Flip(x, 1 << y if x != y else 0) for x in members(tangled) for y in members(tangled)):
        yield _Move(left.saving(change := left.change(flip)), 0, change, [flip], [])
    rows = {place: left.row(place) for place in range(undoing.qubits)}
    places = [place for place, row in rows.items() if reduce(or_, row, 0) & tangled]
    for target, source in ((a, b) for a in places for b in places if a != b):
        undoing.quota.spend(5 * len(rows[source]) + 10)
        change = dict.fromkeys(rows[source], 1 << target)
        yield _Move(left.saving(change), 0, change, [], [Flip(target, 1 << source)])


def lighten(undoing: Undoing) -> bool:
    """Take off a flip that makes the map lighter, even if not by its own cost; or else two that do."""
    moves = _moves(undoing)
    if lighter := [move for move in moves if move.saving > 0]:
        _make(undoing, lighter[0])
        return True
    pairs = []
    for detour in sorted([*moves, *_sidesteps(undoing)], key=lambda move: -move.profit)[:_MAX_DETOURS]:
        if undoing.quota.is_spent:
            break
        undoing.left.add(detour.change)
        pairs += [(detour, move) for move in _moves(undoing) if detour.saving + move.saving > 0][:1]
        undoing.left.add(detour.change)
    if pairs:
        _make(undoing, *max(pairs, key=lambda pair: pair[0].profit + pair[1].profit))
    return bool(pairs)
