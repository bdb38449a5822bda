"""The circuit a†·b, which is a multiple of the identity exactly when two unitary circuits are equivalent."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pzxsum.algebra.angles import PI
from pzxsum.algebra.scalar import Scalar, from_polar
from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations, inverse, joined, relabelled
from pzxsum.circuits.passes.folding import fold
from pzxsum.circuits.passes.peephole import cancelled
from pzxsum.circuits.program import CX, Operation, Program, projection
from pzxsum.equivalence.problem.criterion import ONE


@dataclass(frozen=True)
class Miter:
    """factor·operations, within `error` of a†·b, on the wires that it touches."""

    wires: int
    operations: Operations
    inputs: dict[int, int]  # The number that the caller has for each wire that is no ancilla.
    factor: Scalar
    error: float
    rotations: int = 0  # How many are not Clifford, once they have been merged.
    is_scalar: bool = False

    def merged(self, snap_radians: float, budget: Budget) -> "Miter":
        folded = fold(self.wires, self.operations, int(snap_radians / math.pi * PI), budget)
        factor = self.factor * from_polar(0, folded.angle) if folded.angle else self.factor
        trimmed = _trimmed(self.wires, folded.operations, self.inputs, budget)
        return Miter(*trimmed, factor, self.error + folded.error, folded.rotations, folded.is_scalar)

    def program(self) -> Program:
        """Without the factor, and with the ancillas projected onto 0."""
        closing = projection(wire for wire in range(self.wires) if wire not in self.inputs)
        return Program(self.wires, self.operations + closing, tuple(self.inputs), tuple(self.inputs), ONE)


def _trimmed(
    wires: int, operations: Operations, inputs: dict[int, int], budget: Budget
) -> tuple[int, Operations, dict[int, int]]:
    """Without the gates that cancel, and the wires that then have none."""
    operations = cancelled(operations, budget)
    active = operations.wires()
    if len(active) == wires:
        return wires, operations, inputs
    name = {wire: place for place, wire in enumerate(active)}
    kept = {name[wire]: number for wire, number in inputs.items() if wire in name}
    return len(active), relabelled(operations, name), kept


def _swaps(destinations: Sequence[int]) -> Iterator[Operation]:
    """Moves what is on each wire to its destination."""
    pending = list(destinations)
    for wire in range(len(pending)):
        while (other := pending[wire]) != wire:
            yield from ((CX, wire, other), (CX, other, wire), (CX, wire, other))
            pending[wire], pending[other] = pending[other], other


def inverted(permutation: Sequence[int]) -> list[int]:
    return sorted(range(len(permutation)), key=permutation.__getitem__)


@dataclass(frozen=True)
class CircuitPair:
    """Two circuits that meet at their outputs, wire w of b with wire `seam[w]` of a."""

    a: Operations
    b: Operations
    seam: list[int]
    ancillas: frozenset[int]
    factor: Scalar
    error: float = 0

    def swapped(self) -> "CircuitPair":
        return replace(self, a=self.b, b=self.a, seam=inverted(self.seam), factor=self.factor.conjugate())

    def miter(self, budget: Budget) -> Miter:
        wires, undo = len(self.seam), inverse(self.a)
        if self.seam != list(range(wires)):
            undo = joined(relabelled(undo, inverted(self.seam)), _swaps(self.seam))
        inputs = {wire: wire for wire in range(wires) if wire not in self.ancillas}
        return Miter(*_trimmed(wires, self.b + undo, inputs, budget), self.factor, self.error)
