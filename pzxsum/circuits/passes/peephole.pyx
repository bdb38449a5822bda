"""Cancelling operations against their inverses where nothing stands between them."""

cimport cython
from libc.string cimport memset

from pzxsum.algebra.packed.angles cimport PI, RESIDUE, Angle
from pzxsum.circuits.operations cimport CX, PHASE, PRODUCT, PROJECT, Operation, Operations, Z, as_operations
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, check_index

cdef enum:
    NONE = -1
    WORK_PER_GATE = 4
    WORK_PER_RESIDUE = 128


@cython.final
cdef class Stacks:
    """The operations that are kept, and for each wire a linked stack of their places.

    One that has cancelled stays behind as a phase of 0.
    """

    cdef Operations kept
    cdef bytearray room
    cdef Index *tops  # For each wire.
    cdef Index *below  # Two for each place: what the operation covers on each of its wires.
    cdef Index *below_products  # The same for products, laid out as the pool is.

    def __cinit__(self, Operations source):
        cdef size_t wires = source.wire_bound, length = source.length
        self.kept = Operations()
        self.kept.angles = source.angles  # A table only grows, so it can be shared.
        self.room = bytearray((wires + 2 * length + source.pool_length) * sizeof(Index))
        self.tops = <Index *><char *>self.room
        self.below = self.tops + wires
        self.below_products = self.below + 2 * length
        memset(self.tops, NONE, wires * sizeof(Index))

    cdef inline Index *covered_by(self, Index place) noexcept:
        cdef const Operation *operation = self.kept.at(place)
        return &self.below_products[operation.a] if operation.code == PRODUCT else &self.below[2 * <size_t>place]

    cdef Index top_on(self, const Index *wires, Index count) noexcept:
        """The place of the last operation on these wires, if it is on all of them and no others."""
        cdef Index pair[2]
        cdef const Index *own
        cdef Index i, place = self.tops[wires[0]]
        for i in range(1, count):
            if self.tops[wires[i]] != place:
                return NONE
        return place if place != NONE and self.kept.wires_of(self.kept.at(place), pair, &own) == count else NONE

    cdef int push(self, Operations source, const Operation *operation, const Index *wires, Index count) except -1:
        cdef Index i, place = self.kept.length
        self.kept.push_from(source, operation)
        cdef Index *covered = self.covered_by(place)
        for i in range(count):
            check_index(wires[i], source.wire_bound)
            covered[i], self.tops[wires[i]] = self.tops[wires[i]], place
        return 0

    cdef void pop(self, Index place) noexcept:
        cdef Index pair[2]
        cdef const Index *wires
        cdef const Index *covered = self.covered_by(place)
        cdef Index i
        for i in range(self.kept.wires_of(self.kept.at(place), pair, &wires)):
            self.tops[wires[i]] = covered[i]
        self.kept.items[place] = Operation(PHASE, 0, 0)

    cdef bint absorbs(self, Index place, const Operation *operation) except -1:
        """Whether the operation has gone into the one at this place, which is on the same wires."""
        cdef Operation *last = &self.kept.items[place]
        if has_angle(last) and has_angle(operation):
            add_angle(self.kept, last, angle_of(operation))
            if is_trivial(last):
                self.pop(place)
            return True
        if last.code != operation.code or last.code == PROJECT or (last.code == CX and last.a != operation.a):
            return False
        self.pop(place)
        return True


cdef inline bint has_angle(const Operation *operation) noexcept:
    return operation.code == PHASE or operation.code == PRODUCT or operation.code == Z


cdef inline Angle angle_of(const Operation *operation) noexcept:
    return PI if operation.code == Z else operation.b


cdef inline bint is_trivial(const Operation *operation) noexcept:
    return has_angle(operation) and not angle_of(operation)


cdef int add_angle(Operations owner, Operation *operation, Angle angle) except -1:
    operation.b = owner.angles.add(angle_of(operation), angle)
    if operation.code != PRODUCT:
        operation[0] = Operation(Z, operation.a, 0) if operation.b == PI else Operation(PHASE, operation.a, operation.b)
    return 0


cdef void compact(Operations operations) noexcept:
    cdef Index position, length = 0
    for position in range(operations.length):
        if not is_trivial(operations.at(position)):
            operations.items[length] = operations.items[position]
            length += 1
    operations.length = length


def cancelled(operations, budget):
    cdef Operations source = as_operations(operations)
    cdef Stacks stacks = Stacks(source)
    cdef Clock clock = Clock(budget, "cancelling gates")
    cdef Index pair[2]
    cdef const Index *wires
    cdef const Operation *operation
    cdef Index position, place, count
    for position in range(source.length):
        operation = source.at(position)
        if is_trivial(operation):
            continue
        count = source.wires_of(operation, pair, &wires)
        clock.tick(WORK_PER_RESIDUE if has_angle(operation) and operation.b & RESIDUE else WORK_PER_GATE + count)
        place = stacks.top_on(wires, count)
        if place == NONE or not stacks.absorbs(place, operation):
            stacks.push(source, operation, wires, count)
    compact(stacks.kept)
    return stacks.kept
