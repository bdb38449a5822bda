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
from pzxsum.equivalence.witnesses.gram import ONE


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

    def trimmed(self, budget: Budget) -> "Miter":
        operations = cancelled(self.operations, budget)
        active = operations.wires()
        if len(active) == self.wires:
            return replace(self, operations=operations)
        name = {wire: place for place, wire in enumerate(active)}
        inputs = {name[wire]: number for wire, number in self.inputs.items() if wire in name}
        return replace(self, wires=len(active), operations=relabelled(operations, name), inputs=inputs)

    def merged(self, snap_radians: float, budget: Budget) -> "Miter":
        snap = int(snap_radians / math.pi * PI)
        folded = fold(self.wires, self.operations, snap, budget)
        factor, error = self.factor * from_polar(0, folded.angle), self.error + folded.error
        whole = Miter(
            self.wires, folded.operations, self.inputs, factor, error, folded.rotations, folded.is_scalar
        )
        return whole.trimmed(budget)

    def program(self) -> Program:
        """Without the factor, and with the ancillas projected onto 0."""
        closing = projection(wire for wire in range(self.wires) if wire not in self.inputs)
        return Program(self.wires, self.operations + closing, tuple(self.inputs), tuple(self.inputs), ONE)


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
        return Miter(wires, self.b + undo, inputs, self.factor, self.error).trimmed(budget)
