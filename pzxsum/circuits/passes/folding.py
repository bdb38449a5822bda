"""Merging rotations about the same Pauli operator, however many commuting gates stand between them.

This is what Clifford elimination does to a circuit's sum, at a few integer operations per gate. The Clifford
gates so far are held as a frame C: for each wire, the Paulis C†·Z·C and C†·X·C on the inputs.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from pzxsum.algebra.angles import HALF_PI, PI, QUARTER_PI, TURN, Angle, half
from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, H, Operation, X, Z

# (x | z << wires, k, blockers) is i^k·X^x·Z^z. Bit j of `blockers` is set if it anticommutes with rotation j.
_Pauli: TypeAlias = tuple[int, int, int]
# Its number, its place among the operations, its Pauli's k, and the rotation before it about that Pauli.
_Rotation: TypeAlias = tuple[int, int, int, "_Rotation | None"]

_MAX_SPLIT_WIRES = 3
_CHUNK = 2048


@dataclass(frozen=True)
class Folded:
    """e^{i·angle}·operations is within `error` of the original, in operator norm."""

    operations: Operations
    angle: Angle
    error: float
    rotations: int  # The non-Clifford rotations that are left.
    is_scalar: bool
    sources: list[int] | None  # If the Clifford gates only move each wire's Z about: where each is from.


def _on_parities(wires: tuple[int, ...], angle: Angle) -> Iterator[Operation]:
    """A phase on a product as phases on parities, by 2ab = a + b - [a + b]."""
    *others, last = wires
    if not others:
        yield PHASE, last, angle % TURN
        return
    part = angle
    for _ in others:
        part = half(part)
    for step in range(1, (1 << len(others)) + 1):
        yield PHASE, last, (part if step % 2 else -part) % TURN
        yield CX, others[min((step & -step).bit_length(), len(others)) - 1], last
    yield from _on_parities(tuple(others), half(angle))


def without_small_products(operations: Iterable[Operation]) -> Operations:
    result = Operations()
    for operation in operations:
        if operation[0] == PRODUCT and len(operation[1]) <= _MAX_SPLIT_WIRES:
            # An inverse gets the opposite angles, so that the two cancel term by term.
            angle = operation[2] % TURN
            result += _on_parities(operation[1], angle - TURN if angle > PI else angle)
        else:
            result.append(operation)
    return result


class _Folder:
    def __init__(self, wires: int, snap: int) -> None:
        self.wires, self.snap = wires, snap
        self.xs: list[_Pauli] = [(1 << w, 0, 0) for w in range(wires)]
        self.zs: list[_Pauli] = [(1 << wires + w, 0, 0) for w in range(wires)]
        self.kept: list[Operation | None] = []
        self.latest: dict[int, _Rotation | None] = {}
        self.count = self.alive = 0
        self.angle: Angle = 0
        self.snapped = 0

    def _block(self, wire: int) -> None:
        """Number a new rotation about this wire's Z, with which only its X anticommutes."""
        bit = 1 << self.count
        pauli, k, blockers = self.xs[wire]
        self.xs[wire] = pauli, k, blockers | bit
        self.alive |= bit
        self.count += 1

    def _rotate(self, wire: int, angle: Angle) -> Angle:
        """Keep a non-Clifford rotation and return 0, or return the Clifford angle that it merges into."""
        pauli, k, blockers = self.zs[wire]
        kept, number = self.kept, None
        earlier = self.latest.get(pauli)
        if earlier is not None and (blockers & self.alive).bit_length() <= earlier[0]:
            number, place, earlier_k, earlier = earlier
            moved = kept[place][2]  # type: ignore[index]
            kept[place] = None
            if (k - earlier_k) & 3:
                self.angle += moved
                moved = -moved
            angle += moved
        if self.snap:
            excess = int((angle + QUARTER_PI) % HALF_PI) - QUARTER_PI
            if abs(excess) <= self.snap and angle % HALF_PI:
                angle = (angle + QUARTER_PI) // HALF_PI * HALF_PI
                self.angle += excess // 2
                self.snapped += abs(excess) + 4  # The excess and its half are cut to whole ticks.
        if angle % HALF_PI:
            self.latest[pauli] = self.count if number is None else number, len(kept), k, earlier
            if number is None:
                self._block(wire)
            kept.append((PHASE, wire, angle % TURN))
            return 0
        if number is not None:
            self.latest[pauli] = earlier
            self.alive ^= 1 << number
        return angle

    def apply(self, operations: Iterable[Operation]) -> None:
        xs, zs, n, keep = self.xs, self.zs, self.wires, self.kept.append
        for operation in operations:
            code, a, b = operation
            if code == CX:
                (p, k, u), (q, j, v) = zs[a], zs[b]
                zs[b] = p ^ q, (k + j + 2 * (p >> n & q).bit_count()) & 3, u ^ v
                (p, k, u), (q, j, v) = xs[a], xs[b]
                xs[a] = p ^ q, (k + j + 2 * (p >> n & q).bit_count()) & 3, u ^ v
            elif code == PHASE:
                turns = int((self._rotate(a, b) if b % HALF_PI else b) // HALF_PI) & 3
                if not turns:
                    continue
                (p, k, u), (q, j, v) = xs[a], zs[a]
                if turns == 2:
                    xs[a], operation = (p, k ^ 2, u), (Z, a, 0)
                else:
                    xs[a] = p ^ q, (k + j - turns + 2 * (p >> n & q).bit_count()) & 3, u ^ v
                    operation = PHASE, a, turns * HALF_PI
            elif code == H:
                xs[a], zs[a] = zs[a], xs[a]
            elif code == CZ:
                (p, k, u), (q, j, v) = xs[a], zs[b]
                xs[a] = p ^ q, (k + j + 2 * (p >> n & q).bit_count()) & 3, u ^ v
                (p, k, u), (q, j, v) = xs[b], zs[a]
                xs[b] = p ^ q, (k + j + 2 * (p >> n & q).bit_count()) & 3, u ^ v
            elif code in (X, Z):
                rows = zs if code == X else xs
                p, k, u = rows[a]
                rows[a] = p, k ^ 2, u
            else:
                for wire in a:
                    self._block(wire)
            keep(operation)

    def is_scalar(self) -> bool:
        rows = enumerate(self.xs + self.zs)
        return not self.alive and all(p == 1 << row and not k for row, (p, k, _) in rows)

    def sources(self) -> list[int] | None:
        paulis = [pauli for pauli, _, _ in self.zs]
        if any(pauli.bit_count() != 1 or not pauli >> self.wires for pauli in paulis):
            return None
        return [pauli.bit_length() - 1 - self.wires for pauli in paulis]


def fold(wires: int, operations: Operations, snap: int, budget: Budget) -> Folded:
    """Merge what can be merged. A rotation within `snap` of a Clifford gate becomes that gate."""
    budget.require_memory(wires * (wires + len(operations)) / 3, "Merging rotations")
    folder = _Folder(wires, snap)
    for start in range(0, len(operations), _CHUNK):
        budget.check("merging rotations")
        folder.apply(without_small_products(operations[start : start + _CHUNK]))
    error = folder.snapped / PI * math.pi / 2
    kept = Operations(filter(None, folder.kept))
    return Folded(kept, folder.angle, error, folder.alive.bit_count(), folder.is_scalar(), folder.sources())
