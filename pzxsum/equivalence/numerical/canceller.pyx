"""Cancelling two circuits numerically from the seam at their outputs, whatever gates each is written in.

Between what is left of them stands a product of small blocks, with rows on the wires of a and columns on those of b.
Steps are taken into it from both sides, and it falls apart into one-wire blocks again wherever the two sides have
done the same thing. Like legs, steps have the numbers 2i on the side of a and 2i + 1 on that of b.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX, int64_t

from pzxsum.circuits.operations cimport Operations
from pzxsum.equivalence.numerical.blocks cimport (
    COLUMN, MAX_LEGS, ROW, Block, Complex, Factors, identity, new_block, split
)
from pzxsum.equivalence.numerical.steps cimport NONE, PRECEDE, UNDO, Contact, Steps, Synthesis, euler_phases
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, check_index

from pzxsum.algebra.numbers import rounding

cdef double PRODUCT_ROUNDING = rounding.PRODUCT_ROUNDING
cdef Block NO_LEGS = new_block(NULL, 0)
NO_LEGS.entries[0].re = 1


@cython.final
cdef class Mark:
    """A state to go back to."""

    cdef Py_ssize_t replaced, taken
    cdef int64_t held
    cdef list wide
    cdef double error


@cython.final
cdef class Canceller:
    cdef Steps a, b
    cdef Clock clock
    cdef double threshold, lost
    cdef bytearray room
    cdef Index *tops  # For each leg, the last step that is not yet taken.
    cdef list blocks  # For each leg. They never change once they are here.
    cdef list wide  # The blocks on several wires, the newest last.
    cdef list replaced, taken  # The blocks and steps to put back if the current episode fails.
    cdef int64_t held, allowed  # The bytes of those blocks, and how many the budget is known to allow.

    def __cinit__(self, a, b, seam, double threshold, budget):
        cdef Index wire, wires = len(seam)
        if sorted(seam) != list(range(wires)):
            raise ValueError(f"{seam} is not a permutation")
        self.a, self.b = Steps(a, wires, budget), Steps(b, wires, budget)
        self.clock, self.threshold = Clock(budget, "cancelling gates"), threshold
        self.room = bytearray(2 * sizeof(Index) * wires)
        self.tops = <Index *><char *>self.room
        self.blocks, self.wide = [None] * (2 * wires), []
        for wire in range(wires):
            self.blocks[2 * seam[wire] + ROW] = self.blocks[2 * wire + COLUMN] = identity(seam[wire], wire)
            self.tops[2 * wire + ROW] = on_side(self.a.tops[wire], ROW)
            self.tops[2 * wire + COLUMN] = on_side(self.b.tops[wire], COLUMN)

    cdef inline Index width_of(self, Index step) noexcept:
        return self.b.items[step >> 1].width if step & 1 else self.a.items[step >> 1].width

    cdef inline const Contact *contacts_of(self, Index step) noexcept:
        return self.b.contacts_of(step >> 1) if step & 1 else self.a.contacts_of(step >> 1)

    cdef inline Index leg_of(self, Index step, Index i) noexcept:
        check_index(i, self.width_of(step))
        return 2 * self.contacts_of(step)[i].wire + (step & 1)

    cdef Index blocker(self, Index step) noexcept:
        """For a step that is not yet taken, one that must be taken first."""
        cdef Index i
        for i in range(self.width_of(step)):
            if self.tops[self.leg_of(step, i)] != step:
                return self.tops[self.leg_of(step, i)]
        return NONE

    cdef int store(self, Block block) except -1:
        cdef Block old
        cdef int i
        for i in range(block.leg_count):
            old, self.blocks[block.legs[i].number] = self.blocks[block.legs[i].number], block
            self.replaced.append(old)
            if old.leg_count > 2 and old in self.wide:
                self.wide.remove(old)
        if block.leg_count > 2:
            self.wide.append(block)
        self.held += block.length() * sizeof(Complex)
        if self.held > self.allowed:
            self.allowed = self.held + self.held // 4
            self.clock.budget.require_memory(self.allowed, "Cancelling gates")
        return self.clock.tick(MAX_LEGS * len(self.wide))

    cdef Mark mark(self):
        cdef Mark mark = Mark.__new__(Mark)
        mark.replaced, mark.taken, mark.held = len(self.replaced), len(self.taken), self.held
        mark.wide, mark.error = self.wide[:], self.lost
        return mark

    cdef int undo(self, Mark mark) except -1:
        cdef Block block
        cdef Index i, step
        while len(self.replaced) > mark.replaced:
            block = self.replaced.pop()
            for i in range(block.leg_count):
                self.blocks[block.legs[i].number] = block
        while len(self.taken) > mark.taken:
            step = self.taken.pop()
            for i in range(self.width_of(step)):
                self.tops[self.leg_of(step, i)] = step
        self.wide, self.lost, self.held = mark.wide[:], mark.error, mark.held
        return 0

    cdef bint fits_in(self, Index step, Block block) noexcept:
        cdef Index i
        for i in range(self.width_of(step)):
            if not block.bit_of(self.leg_of(step, i)):
                return False
        return self.blocker(step) == NONE

    cdef Index inner_step(self, Block block, int side) noexcept:
        """A step that needs no other wire: the narrowest, and of the other side if there is a choice."""
        cdef Index i, step, best = NONE
        cdef int64_t rank, best_rank = INT64_MAX
        for i in range(block.leg_count):
            step = self.tops[block.legs[i].number]
            if step != NONE and self.fits_in(step, block):
                rank = 2 * self.width_of(step) + (step & 1 == side)
                if rank < best_rank:
                    best, best_rank = step, rank
        return best

    cdef int absorb(self, Index step, Block block) except -1:
        cdef Index i
        self.lost += self.b.apply(step >> 1, PRECEDE, block) if step & 1 else self.a.apply(step >> 1, UNDO, block)
        for i in range(self.width_of(step)):
            self.tops[self.leg_of(step, i)] = on_side(self.contacts_of(step)[i].below, step & 1)
        self.taken.append(step)
        return 0

    cdef int settle(self, Block block, int leading_side) except -1:
        """Split a new block as far as it goes, take whatever fits into its parts, and store those."""
        cdef Index step
        cdef int side = leading_side
        cdef Factors found
        while (found := split(block, self.threshold)) is None:
            self.clock.tick(4 * block.length())
            step = self.inner_step(block, side)
            if step == NONE:
                return self.store(block)
            self.absorb(step, block)
            side = step & 1
        self.lost += found.error
        self.settle(found.rest, leading_side)
        return self.settle(found.part, leading_side)

    cdef bint take(self, Index step) except -1:
        """Take a step, and all that then fits into its blocks. False if the block would be too wide."""
        cdef Block other, block = NO_LEGS
        cdef Index i, products = -1
        for i in range(self.width_of(step)):
            if not block.bit_of(self.leg_of(step, i)):
                other = self.blocks[self.leg_of(step, i)]
                if block.leg_count + other.leg_count > MAX_LEGS:
                    return False
                block, products = block.beside(other), products + 1
        self.lost += products * PRODUCT_ROUNDING * sqrt(1 << block.leg_count // 2)
        self.absorb(step, block)
        self.settle(block, step & 1)
        return True

    cdef int64_t cost(self) except -1:
        cdef int64_t total = 0
        for block in self.wide:
            total += (<Block>block).length()
        return total

    cdef list candidates(self, Block block):
        """The next steps on a block, and then those that its other next steps wait for."""
        cdef list ready = [], awaited = []
        cdef Index i, step
        for i in range(block.leg_count):
            step = self.tops[block.legs[i].number]
            if step != NONE:
                chosen = ready if self.blocker(step) == NONE else awaited
                while self.blocker(step) != NONE:
                    step = self.blocker(step)
                    self.clock.tick(self.width_of(step))
                chosen.append(step)
        return list(dict.fromkeys(ready + awaited))

    cdef bint advance(self) except -1:
        """Take the step that leaves the smallest blocks, for the newest block that can still grow."""
        cdef Mark mark = self.mark()
        cdef int64_t before = self.cost(), least = INT64_MAX
        cdef Index step, best = NONE
        for block in reversed(mark.wide):
            for step in self.candidates(block):
                if self.take(step):
                    if self.cost() <= before:
                        return True
                    if self.cost() < least:
                        best, least = step, self.cost()
                    self.undo(mark)
            if best != NONE:
                return self.take(best)
        return False

    cdef bint resolve(self, Index step) except -1:
        """Take a step and whatever it needs to leave one-wire blocks again, or else nothing."""
        self.replaced, self.taken, self.held = [], [], 0
        cdef Mark mark = self.mark()
        cdef bint is_going = self.take(step)
        while is_going and self.wide:
            is_going = self.advance()
        if not is_going:
            self.undo(mark)
        return is_going

    def episodes(self):
        cdef Index i, step
        cdef int side
        cdef bint has_moved = True
        cdef set failed = set()
        # The side with the finer steps leads, and the other follows once a block is wide enough for it.
        sides = (COLUMN, ROW) if self.b.count > self.a.count else (ROW, COLUMN)
        while has_moved:
            has_moved = False
            for side in sides:
                for i in reversed(range(self.b.count if side else self.a.count)):
                    step = on_side(i, side)
                    self.clock.tick(2)
                    if self.tops[self.leg_of(step, 0)] != step or self.blocker(step) != NONE or step in failed:
                        continue
                    if self.resolve(step):
                        has_moved = True
                        yield self.taken, changed_wires(self.replaced)
                    else:
                        failed.add(step)

    def seam(self):
        return [self.partner(wire) for wire in range(self.b.wires)]

    def partner(self, Index wire_of_b):
        return block_on(self, wire_of_b).first_leg(ROW).number >> 1

    def euler_phases(self, Index wire_of_b):
        return euler_phases(block_on(self, wire_of_b))

    def between(self):
        cdef Synthesis result = Synthesis()
        cdef Index wire
        for wire in range(self.b.wires):
            result.add_block(block_on(self, wire), wire)
        result.error += self.lost
        return result

    def operations_of(self, steps):
        cdef Operations a = Operations(), b = Operations()
        cdef Index step
        for step in steps:
            if not 0 <= step >> 1 < (self.b.count if step & 1 else self.a.count):
                raise IndexError(f"{step} is not a step")
            (self.b if step & 1 else self.a).write(step >> 1, b if step & 1 else a)
        return a, b

    def operations_except(self, steps):
        every = [on_side(i, ROW) for i in range(self.a.count)] + [on_side(i, COLUMN) for i in range(self.b.count)]
        return self.operations_of([step for step in every if step not in steps])


cdef inline Index on_side(Index step, int side) noexcept:
    return NONE if step == NONE else 2 * step + side


cdef Block block_on(Canceller canceller, Index wire_of_b):
    if not 0 <= wire_of_b < canceller.b.wires or canceller.wide:
        raise IndexError(f"Wire {wire_of_b} has no block of its own")
    return canceller.blocks[2 * wire_of_b + COLUMN]


cdef list changed_wires(list replaced):
    # Each of them had a block of its own at the start, which is among those replaced.
    cdef Block block
    return sorted({block.first_leg(COLUMN).number >> 1 for block in replaced})
