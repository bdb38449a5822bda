"""A circuit as a flat list of a few primitive operations, which everything downstream reads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from pzxsum.algebra.angles import HALF_PI
from pzxsum.algebra.scalar import Scalar
from pzxsum.circuits.operations import Operations, inverse, joined

# (H | X | Z, wire, 0); (CZ, wire, wire); (CX, control, target); (PHASE, wire, angle);
# (PRODUCT, wires, angle), a phase where all the wires are 1; (PROJECT, wire, bit), which is |bit⟩⟨bit|.
Operation: TypeAlias = tuple[int, Any, Any]
Z, CZ, CX, H, X, PHASE, PRODUCT, PROJECT = range(8)


def wires_of(operation: Operation) -> tuple[int, ...]:
    code, a, b = operation
    return tuple(a) if code == PRODUCT else (a, b) if code in (CX, CZ) else (a,)


def is_non_clifford(operation: Operation) -> bool:
    return operation[0] == PRODUCT or (operation[0] == PHASE and operation[2] % HALF_PI != 0)


def preparation(wires: Sequence[int], state: str) -> Operations:
    """Takes |0…0⟩ to a product state over `0 1 + -`."""
    # A list of all these tuples would set off the garbage collector, which then visits each of the user's gates.
    steps = ((X, "1-"), (H, "+-"))
    return Operations(
        (code, w, 0) for code, states in steps for w, c in zip(wires, state, strict=True) if c in states
    )


def projection(wires: Iterable[int]) -> Operations:
    return Operations((PROJECT, wire, 0) for wire in wires)


@dataclass(frozen=True)
class Program:
    """The linear map `scalar · operations`. Wires that are not inputs start in 0.

    Wires that are not outputs have been projected onto 0, unless the circuit measures midway.
    """

    wire_count: int
    operations: Operations
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]
    scalar: Scalar

    def check_wires(self) -> None:
        """Compiled code relies on this."""
        ends = (*self.inputs, *self.outputs)
        if self.operations.wire_bound > self.wire_count or (
            ends and not 0 <= min(ends) <= max(ends) < self.wire_count
        ):
            raise IndexError(f"A program on {self.wire_count} wires names one that it lacks.")

    def applied_to(self, state: str) -> "Program":
        opening = preparation(self.inputs, state)
        return replace(self, operations=opening + self.operations if opening else self.operations, inputs=())

    def projected_on(self, state: str) -> "Program":
        closed = joined(self.operations, inverse(preparation(self.outputs, state)), projection(self.outputs))
        return replace(self, operations=closed, outputs=())

    def adjoint(self) -> "Program":
        ancillas = sorted(set(range(self.wire_count)).difference(self.inputs))
        operations = inverse(self.operations) + projection(ancillas)
        return Program(self.wire_count, operations, self.outputs, self.inputs, self.scalar.conjugate())
