"""Cancelling operations against their inverses, where nothing stands between them or only what commutes.

On each of its wires an operation is about Z or about X: a CX is about Z on its control and about X on its target.
Two operations commute if they agree on every wire that they share, and an H between them exchanges the two.
"""

cimport cython
from libc.string cimport memset

from pzxsum.algebra.packed.angles cimport PI, RESIDUE, Angle
from pzxsum.circuits.operations cimport CX, CZ, PHASE, PRODUCT, PROJECT, H, Operation, Operations, X, Z, as_operations
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, check_index

cdef enum:
    NONE = -1
    WORK_PER_GATE = 4
    WORK_PER_RESIDUE = 128


cdef struct Walk:  # Down the stack of one wire.
    Index wire
    Index *link  # Where the place is kept that it has come to.
    bint is_about_x  # The operation that walks, as it would be written at that place.
    Index steps_left


@cython.final
cdef class Stacks:
    """The operations that are kept, and for each wire a linked stack of their places.

    One that has cancelled stays in its place, and leaves a stack when a walk next comes to it.
    """

    cdef Operations kept
    cdef Index reach
    cdef bytearray room
    cdef Index *tops  # For each wire.
    cdef Index *below  # Two for each place: what the operation covers on each of its wires.
    cdef Index *below_products  # The same for products, laid out as the pool is.
    cdef char *is_cancelled

    def __cinit__(self, Operations source, Index reach):
        cdef size_t wires = source.wire_bound, length = source.length
        self.kept, self.reach = Operations(), reach
        self.kept.angles = source.angles  # A table only grows, so it can be shared.
        self.room = bytearray((wires + 2 * length + source.pool_length) * sizeof(Index) + length)
        self.tops = <Index *><char *>self.room
        self.below = self.tops + wires
        self.below_products = self.below + 2 * length
        self.is_cancelled = <char *>(self.below_products + source.pool_length)
        memset(self.tops, NONE, wires * sizeof(Index))

    cdef inline Index *covered_by(self, Index place) noexcept:
        cdef const Operation *operation = self.kept.at(place)
        return &self.below_products[operation.a] if operation.code == PRODUCT else &self.below[2 * <size_t>place]

    cdef inline Index *link_below(self, Index place, Index wire) noexcept:
        cdef Index pair[2]
        cdef const Index *wires
        cdef Index i = 0
        self.kept.wires_of(self.kept.at(place), pair, &wires)
        while wires[i] != wire:
            i += 1
        return self.covered_by(place) + i

    cdef inline Index live_at(self, Index *link, Index wire) noexcept:
        while link[0] != NONE and self.is_cancelled[link[0]]:
            link[0] = self.link_below(link[0], wire)[0]
        return link[0]

    cdef inline Walk walk_of(self, const Operation *operation, Index wire) noexcept:
        return Walk(wire, &self.tops[wire], is_about_x(operation, wire), self.reach)

    cdef inline Index arrival(self, Walk *walk) noexcept:
        """The next operation but for an H, if it commutes with the one that walks."""
        cdef Index place
        while (place := self.live_at(walk.link, walk.wire)) != NONE and self.kept.at(place).code == H:
            walk.is_about_x = not walk.is_about_x
            if not self.step(walk):
                return NONE
        return place if place != NONE and is_about_x(self.kept.at(place), walk.wire) == walk.is_about_x else NONE

    cdef inline bint step(self, Walk *walk) noexcept:
        walk.link = self.link_below(walk.link[0], walk.wire)
        walk.steps_left -= 1
        return walk.steps_left >= 0

    cdef bint reaches(self, const Operation *operation, Index wire, Index place) noexcept:
        cdef Walk walk = self.walk_of(operation, wire)
        cdef Index found
        while (found := self.arrival(&walk)) > place and self.step(&walk):
            pass
        return found == place

    cdef Index partner(self, const Operation *operation, const Index *wires, Index count) noexcept:
        """An earlier operation that this one can move back to, and that is about the same axes on the same wires."""
        cdef Index pair[2]
        cdef const Index *own
        cdef Walk walk = self.walk_of(operation, wires[0])
        cdef Index i, place
        while (place := self.arrival(&walk)) != NONE:
            if self.kept.wires_of(self.kept.at(place), pair, &own) == count and can_add(self.kept.at(place), operation):
                for i in range(1, count):
                    if not self.reaches(operation, wires[i], place):
                        break
                else:
                    return place
            if not self.step(&walk):
                break
        return NONE

    cdef int push(self, Operations source, const Operation *operation, const Index *wires, Index count) except -1:
        cdef Index i, place = self.kept.length
        self.kept.push_from(source, operation)
        cdef Index *covered = self.covered_by(place)
        for i in range(count):
            check_index(wires[i], source.wire_bound)
            covered[i], self.tops[wires[i]] = self.tops[wires[i]], place
        return 0

    cdef bint absorbs_hadamard(self, Index wire) noexcept:
        """H·H is nothing, and H·G·H is one operation if G is X, Z, CZ, or a CX that has its target there."""
        cdef Index under, top = self.live_at(&self.tops[wire], wire)
        if top == NONE:
            return False
        if self.kept.at(top).code == H:
            self.is_cancelled[top] = True
            return True
        under = self.live_at(self.link_below(top, wire), wire) if self.reach else NONE
        if under == NONE or self.kept.at(under).code != H or not self.turn_over(top, wire):
            return False
        self.is_cancelled[under] = True
        return True

    cdef bint turn_over(self, Index place, Index wire) noexcept:
        cdef Operation *operation = &self.kept.items[place]
        cdef Index *covered = self.covered_by(place)
        if operation.code == CZ and operation.a == wire:
            operation.a, operation.b = <Index>operation.b, operation.a
            covered[0], covered[1] = covered[1], covered[0]
        if operation.code == X or operation.code == Z:
            operation.code = X if operation.code == Z else Z
        elif operation.code == CZ or (operation.code == CX and operation.a != wire):
            operation.code = CX if operation.code == CZ else CZ
        else:
            return False
        return True

    cdef bint absorbs(self, const Operation *operation, const Index *wires, Index count) except -1:
        """Whether the operation has gone into one that is kept."""
        if operation.code == H:
            return self.absorbs_hadamard(operation.a)
        cdef Index place = self.partner(operation, wires, count)
        if place == NONE:
            return False
        cdef Operation *last = &self.kept.items[place]
        cdef Angle angle = self.kept.angles.add(angle_of(last), angle_of(operation))
        if angle == 0:
            self.is_cancelled[place] = True
        elif last.code == PRODUCT:
            last.b = angle
        else:
            last[0] = Operation(Z, last.a, 0) if angle == PI else Operation(PHASE, last.a, angle)
        return True

    cdef Operations compacted(self):
        cdef Index position, length = 0
        for position in range(self.kept.length):
            if not self.is_cancelled[position]:
                self.kept.items[length] = self.kept.items[position]
                length += 1
        self.kept.length = length
        return self.kept


cdef inline bint is_about_x(const Operation *operation, Index wire) noexcept:
    return operation.code == X or (operation.code == CX and operation.a != wire)


cdef inline bint has_angle(const Operation *operation) noexcept:
    return operation.code == PHASE or operation.code == PRODUCT


cdef inline Angle angle_of(const Operation *operation) noexcept:
    return operation.b if has_angle(operation) else PI


cdef inline bint can_add(const Operation *earlier, const Operation *later) noexcept:
    """Whether the earlier one's code can hold the two together."""
    if earlier.code == PROJECT or later.code == PROJECT:
        return False
    return has_angle(earlier) or earlier.code == Z or angle_of(later) == PI


def cancelled(operations, budget, Index reach=0):
    cdef Operations source = as_operations(operations)
    cdef Stacks stacks = Stacks(source, reach)
    cdef Clock clock = Clock(budget, "cancelling gates")
    cdef Index pair[2]
    cdef const Index *wires
    cdef const Operation *operation
    cdef Index position, count
    for position in range(source.length):
        operation = source.at(position)
        if angle_of(operation) == 0:
            continue
        count = source.wires_of(operation, pair, &wires)
        clock.tick(WORK_PER_RESIDUE if angle_of(operation) & RESIDUE else WORK_PER_GATE + count + reach)
        if not stacks.absorbs(operation, wires, count):
            stacks.push(source, operation, wires, count)
    return stacks.compacted()
