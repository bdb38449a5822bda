"""Cancelling two circuits numerically from the seam at their outputs, whatever gates each is written in.

Between what is left of them stands a product of small blocks. Gates are taken into it from both sides, and
it falls apart into one-wire blocks again wherever the two sides have done the same thing.
"""

from collections.abc import Collection, Iterator
from typing import TypeAlias

import numpy as np

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.equivalence.miter import CircuitPair
from pzxsum.equivalence.numerical.blocks import Block, split
from pzxsum.equivalence.numerical.steps import Step, steps_of

_MAX_BLOCK_WIRES = 6
A, B = range(2)

# The lengths of the two logs, the wide blocks and the error.
_Mark: TypeAlias = tuple[int, int, dict[int, Block], float]


class SideStep(Step):
    def __init__(self, step: Step, side: int) -> None:
        super().__init__(step.wires, step.operations)
        self.side, self.legs = side, tuple([2 * wire + side for wire in step.wires])

    def taken_into(self, block: Block) -> Block:
        return block.times(self.legs, self.matrix.T.conj() if self.side == A else self.matrix.T)


class Canceller:
    def __init__(self, pair: CircuitPair, threshold: float, budget: Budget) -> None:
        self.threshold, self.budget = threshold, budget
        self.steps = [
            [SideStep(step, side) for step in steps_of(ops)] for side, ops in enumerate((pair.a, pair.b))
        ]
        # Each leg's steps in time order, after a None; `heights` says how many are not yet taken.
        self.stacks: list[list[SideStep | None]] = [[None] for _ in range(2 * len(pair.seam))]
        for step in (*self.steps[A], *self.steps[B]):
            for leg in step.legs:
                self.stacks[leg].append(step)
        self.heights = [len(stack) - 1 for stack in self.stacks]
        self.blocks: dict[int, Block] = {}
        self.wide: dict[int, Block] = {}  # The blocks on several wires, by their first leg.
        self.error = 0.0
        self.log: list[tuple[int, Block]] = []  # What to put back if the current episode fails.
        self.taken: list[SideStep] = []
        for wire, other in enumerate(pair.seam):
            legs = 2 * other, 2 * wire + 1
            self.blocks.update(dict.fromkeys(legs, Block(legs, np.eye(2, dtype=complex))))

    def _top(self, leg: int) -> SideStep | None:
        return self.stacks[leg][self.heights[leg]]

    def _blocker(self, step: SideStep) -> SideStep | None:
        return next((top for leg in step.legs if (top := self._top(leg)) is not step), None)

    def _store(self, block: Block) -> None:
        for leg in block.legs:
            self.log.append((leg, self.blocks[leg]))
            self.blocks[leg] = block
            self.wide.pop(leg, None)
        if block.size > 1:
            self.wide[block.legs[0]] = block

    def _mark(self) -> _Mark:
        return len(self.log), len(self.taken), dict(self.wide), self.error

    def _undo(self, mark: _Mark) -> None:
        logged, taken, wide, self.error = mark
        while len(self.log) > logged:
            leg, block = self.log.pop()
            self.blocks[leg] = block
        while len(self.taken) > taken:
            for leg in self.taken.pop().legs:
                self.heights[leg] += 1
        self.wide = dict(wide)

    def _inner_step(self, block: Block, side: int) -> SideStep | None:
        """A step that needs no other wire: the narrowest, and of the other side if there is a choice."""
        tops = (self._top(leg) for leg in block.legs)
        inner = (s for s in tops if s and all(self._top(leg) is s and leg in block.legs for leg in s.legs))
        return min(inner, key=lambda step: (len(step.legs), step.side == side), default=None)

    def _take(self, step: SideStep) -> bool:
        """Take a step, and all that then fits into its blocks. False if the block would be too wide."""
        self.budget.check("cancelling gates")
        block, *others = {self.blocks[leg].legs: self.blocks[leg] for leg in step.legs}.values()
        if block.size + sum(other.size for other in others) > _MAX_BLOCK_WIRES:
            return False
        for other in others:
            block = block.beside(other)
        pending: list[tuple[Block, SideStep | None]] = [(block, step)]
        while pending:
            block, inner = pending.pop()
            if inner is not None:
                block = inner.taken_into(block)
                self.error += inner.rounding_on(2 ** (block.size / 2))
                self.taken.append(inner)
                for leg in inner.legs:
                    self.heights[leg] -= 1
            self._store(block)
            if block.size > 1 and (parts := split(block, self.threshold)):
                pending += [(parts[0], None), (parts[1], None)]
                self.error += parts[2]
            elif following := self._inner_step(block, (inner or step).side):
                pending.append((block, following))
        return True

    def _cost(self) -> int:
        return sum(4**block.size for block in self.wide.values())

    def _candidates(self, block: Block) -> Iterator[SideStep]:
        """The next steps on a block, and then those that its other next steps wait for."""
        tops = [top for leg in block.legs if (top := self._top(leg))]
        for step in sorted(tops, key=lambda top: self._blocker(top) is not None):
            while blocker := self._blocker(step):
                step = blocker
            yield step

    def _advance(self) -> bool:
        """Take the step that leaves the smallest blocks, for the newest block that can still grow."""
        before, mark, costs = self._cost(), self._mark(), {}
        for block in reversed(list(self.wide.values())):
            for step in dict.fromkeys(self._candidates(block)):
                if self._take(step):
                    if self._cost() <= before:
                        return True
                    costs[step] = self._cost()
                    self._undo(mark)
            if costs:
                return self._take(min(costs, key=costs.__getitem__))
        return False

    def _resolve(self, step: SideStep) -> bool:
        """Take a step and whatever it needs to leave one-wire blocks again, or else nothing."""
        self.log, self.taken = [], []
        mark = self._mark()
        is_going = self._take(step)
        while is_going and self.wide:
            is_going = self._advance()
        if not is_going:
            self._undo(mark)
        return is_going

    def episodes(self) -> Iterator[tuple[list[SideStep], list[int]]]:
        """The steps from one place with only one-wire blocks to the next, and the wires of b that changed."""
        # The side with the finer steps leads, and the other follows once a block is wide enough for it.
        order = [step for steps in sorted(self.steps, key=len, reverse=True) for step in reversed(steps)]
        failed, has_moved = set[SideStep](), True
        while has_moved:
            has_moved = False
            for step in order:
                if step not in failed and all(self._top(leg) is step for leg in step.legs):
                    if self._resolve(step):
                        has_moved = True
                        yield self.taken, sorted({leg // 2 for leg, _ in self.log if leg % 2 == B})
                    else:
                        failed.add(step)

    def block_on(self, wire_of_b: int) -> Block:
        return self.blocks[2 * wire_of_b + B]

    def operations_except(self, side: int, steps: Collection[SideStep]) -> Operations:
        return Operations(op for step in self.steps[side] if step not in steps for op in step.operations)
