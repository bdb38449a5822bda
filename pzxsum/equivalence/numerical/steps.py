"""A circuit as runs of gates on the same wires, each with its matrix; and such matrices as gates again."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pzxsum.algebra.angles import PI, Angle
from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING, UNIT_ROUNDING, dot_rounding
from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations, relabelled
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, H, Operation, wires_of
from pzxsum.equivalence.numerical.blocks import Block, split
from pzxsum.equivalence.numerical.matrices import Matrix, applied, gate_rounding

_GATES_IN_A_SWAP = 2
_DEGENERATE = 1e-13


@dataclass(eq=False)
class Step:
    wires: tuple[int, ...]
    operations: list[Operation] = field(default_factory=list)

    @cached_property
    def matrix(self) -> Matrix:
        matrix = np.eye(1 << len(self.wires), dtype=complex)
        axes = {wire: axis for axis, wire in enumerate(self.wires)}
        for operation in self.operations:
            matrix = applied(operation, matrix, axes)
        return matrix

    @cached_property
    def rounding(self) -> float:
        """Of the matrix, in operator norm."""
        return gate_rounding(self.operations, 1 << len(self.wires))

    def rounding_on(self, norm: float) -> float:
        """Of joining some blocks into one with this Frobenius norm, and multiplying that by the matrix."""
        side = 1 << len(self.wires)
        return self.rounding + norm * (
            dot_rounding(side) * math.sqrt(side) + len(self.wires) * PRODUCT_ROUNDING
        )


def steps_of(operations: Iterable[Operation]) -> list[Step]:
    steps, last = [], dict[int, Step]()
    for operation in operations:
        wires = wires_of(operation)
        step = last.get(wires[0])
        if step is None or (
            len(wires) > 1 and (len(wires) != len(step.wires) or any(last.get(w) is not step for w in wires))
        ):
            step = Step(wires)
            steps.append(step)
            last.update(dict.fromkeys(wires, step))
        step.operations.append(operation)
    return steps


def _matrix(block: Block) -> Matrix:
    return block.with_rows([2 * wire for wire in block.wires(0)])[0]


def euler_angles(block: Block) -> tuple[float, float, float]:
    """The radians about Z, X and Z in turn that make a one-wire block, up to a phase."""
    (a, b), (c, d) = _matrix(block).tolist()
    root = cmath.sqrt(a * d - b * c)
    total, difference = -cmath.phase(a / root), cmath.phase(1j * b / root)
    if abs(a * b) < _DEGENERATE:  # One of the two is noise, so let the last rotation vanish.
        total = difference = total if abs(a) > abs(b) else difference
    return total + difference, 2 * math.atan2(abs(b), abs(a)), total - difference


def euler_operations(wire: int, angles: Iterable[Angle]) -> list[Operation]:
    first, middle, last = ((PHASE, wire, angle) for angle in angles)
    return [first, (H, wire, 0), middle, (H, wire, 0), last]


@dataclass
class Synthesis:
    """phase·operations is within `error` of what has been added."""

    operations: Operations = field(default_factory=Operations)
    phase: complex = 1
    error: float = 0

    def add_block(self, block: Block, wire: int) -> None:
        """A one-wire block, as three rotations."""
        angles = (int(radians / math.pi * PI) for radians in euler_angles(block))
        step, matrix = Step((wire,), euler_operations(wire, angles)), _matrix(block)
        phase = cmath.exp(1j * cmath.phase(np.vdot(step.matrix, matrix)))
        self.operations += step.operations
        self.phase *= phase
        rounding = step.rounding + 3 * PRODUCT_ROUNDING + UNIT_ROUNDING
        self.error += float(np.linalg.norm(matrix - phase * step.matrix)) + rounding


def unrouted(
    operations: Operations, wires: int, threshold: float, budget: Budget
) -> tuple[Synthesis, list[int]]:
    """The circuit without its swaps, however they are written; and the new name of each output wire.

    A swap ties a gate to others that have nothing to do with it, which would mislead the cancellation.
    """
    result, name = Synthesis(), list(range(wires))
    for step in steps_of(operations):
        budget.check("cancelling gates")
        parts = None
        if (
            len(step.wires) == 2
            and sum(op[0] in (CX, CZ, PRODUCT) for op in step.operations) >= _GATES_IN_A_SWAP
        ):
            legs = tuple([2 * wire + side for side in (0, 1) for wire in step.wires])
            parts = split(Block(legs, step.matrix), threshold)
        if parts is None:
            result.operations += relabelled(step.operations, name)
            continue
        result.error += parts[2] + step.rounding
        before = {wire: name[wire] for wire in step.wires}
        for block in parts[:2]:
            (end,), (start,) = block.wires(0), block.wires(1)
            name[end] = before[start]
            result.add_block(block, name[end])
    return result, name
