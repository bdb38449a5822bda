"""Merging rotations about the same Pauli operator, however many commuting gates stand between them.

This is what Clifford elimination does to a circuit's sum, at a few word operations per gate. paulis.pxd and
rotations.pxd explain the data.
"""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport int64_t
from libc.string cimport memset

from pzxsum.algebra.packed.angles cimport HALF_PI, MAYBE_ERROR, PI, QUARTER_PI, RESIDUE, Angle, AngleTable, is_multiple
from pzxsum.circuits.operations cimport CX, PHASE, PRODUCT, Operation, Operations, Z, as_operations
from pzxsum.circuits.passes.paulis cimport Frame, Pauli, apply_clifford, reset_frame, weight_of
from pzxsum.circuits.passes.rotations cimport (
    NONE, Rotation, Rotations, add_rotation, find_last, free_rotations, hash_of, is_blocked, page_words,
    remove_rotation
)
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, Word, bit, highest_bit, lowest_bit

import math

from pzxsum.algebra import angles as ticks
from pzxsum.budget import UNLIMITED

cdef enum:
    MAX_SPLIT_WIRES = 3
    WORK_PER_GATE = 4
    WORK_PER_RESIDUE = 128
    SMALL_BYTES = 1 << 16  # Not worth a look at the budget.


@cython.final
cdef class Folded:
    cdef readonly Operations operations
    cdef readonly object angle
    cdef readonly double error
    cdef readonly Index rotations
    cdef readonly bint is_scalar
    cdef readonly list sources


cdef Angle halved(AngleTable angles, Angle angle, int times) except? MAYBE_ERROR:
    """Of the angle above -π and up to π. So an inverse gets the opposite angles, and cancels term by term."""
    if angle & (((RESIDUE + 1) << times) - 1) == 0:
        return angle >> times if angle <= PI else -(-angle >> times)
    exact = angles.unpack(angle)
    exact = exact - ticks.TURN if exact > ticks.PI else exact
    for _ in range(times):
        exact = ticks.half(exact)
    return angles.pack(exact)


cdef int push_on_parities(Operations target, const Index *wires, Index count, Angle angle) except -1:
    """A phase on a product as phases on parities, by 2ab = a + b - [a + b], in the order of a Gray code."""
    cdef Angle part = halved(target.angles, angle, count - 1)
    cdef Angle opposite = target.angles.negated(part)
    cdef Index last, step
    for last in range(count - 1, 0, -1):
        for step in range(1, (1 << last) + 1):
            target.push(PHASE, wires[last], part if step & 1 else opposite)
            target.push(CX, wires[min(lowest_bit(step), last - 1)], wires[last])
    return target.push(PHASE, wires[0], part)


cpdef Operations without_small_products(object operations, object budget=UNLIMITED):
    cdef Operations source = as_operations(operations), result = Operations()
    cdef Clock clock = Clock(budget, "merging rotations")
    cdef const Operation *operation
    cdef Index position
    result.angles = source.angles  # A table only grows, so it can be shared.
    for position in range(source.length):
        operation = source.at(position)
        clock.tick(work_of(operation))
        if operation.code == PRODUCT and source.pool[operation.a] <= MAX_SPLIT_WIRES:
            push_on_parities(result, &source.pool[operation.a + 1], source.pool[operation.a], operation.b)
        else:
            result.push_from(source, operation)
    return result


cdef inline int64_t work_of(const Operation *operation) noexcept:
    cdef bint has_angle = operation.code == PHASE or operation.code == PRODUCT
    return WORK_PER_RESIDUE if has_angle and operation.b & RESIDUE else WORK_PER_GATE


cdef void *zeroed(size_t count, size_t size) except NULL:
    cdef void *items = PyMem_Calloc(count, size)
    if items == NULL:
        raise MemoryError
    return items


@cython.final
cdef class Folder:
    """Changes its operations in place. A rotation that has moved on stays behind with the angle 0."""

    cdef Operations operations
    cdef AngleTable angles
    cdef Frame frame
    cdef Word *frame_bits
    cdef Rotations rotations
    cdef object budget
    cdef Clock clock
    cdef double fixed_bytes
    cdef Angle global_angle
    cdef object snap, snap_shift, snapped  # In ticks: the limit, what it has added to the global angle, and its cost.
    cdef Word coarse_snap  # A packed angle is within the limit only if it is within this.

    def __cinit__(self, Index wires, Operations operations, snap, budget):
        cdef Index words = (wires >> 6) + (wires & 63 != 0)
        cdef size_t buckets = bit(highest_bit(operations.non_clifford_count() | 1) + 1)
        self.operations, self.angles = operations, operations.angles
        self.budget, self.clock = budget, Clock(budget, "merging rotations")
        self.snap, self.snap_shift, self.snapped = snap, 0, 0
        if snap:
            self.coarse_snap = (self.angles.pack(min(snap, ticks.QUARTER_PI)) | RESIDUE) + 1 + RESIDUE
        self.fixed_bytes = 32.0 * wires * words + 2.0 * sizeof(Operation) * operations.length
        self.require_memory(0)
        self.frame_bits = <Word *>zeroed(4 * <size_t>wires * words, sizeof(Word))
        self.frame = Frame(wires, words, <Pauli *>zeroed(2 * <size_t>wires, sizeof(Pauli)), NULL)
        self.frame.zs = self.frame.xs + wires
        reset_frame(&self.frame, self.frame_bits)
        self.rotations.words, self.rotations.bucket_mask = words, buckets - 1
        self.rotations.buckets = <Index *>zeroed(buckets, sizeof(Index))
        memset(self.rotations.buckets, NONE, buckets * sizeof(Index))

    def __dealloc__(self):
        PyMem_Free(self.frame_bits)
        PyMem_Free(self.frame.xs)
        free_rotations(&self.rotations)

    cdef int require_memory(self, Index pages) except -1:
        cdef double page_bytes = page_words(&self.rotations) * sizeof(Word) + 64 * sizeof(Rotation)
        if self.fixed_bytes + pages * page_bytes > SMALL_BYTES or self.budget.max_memory is not None:
            self.budget.require_memory(self.fixed_bytes + pages * page_bytes, "Merging rotations")
        return 0

    cdef int add(self, Index wire, Rotation rotation) except -1:
        """Number a rotation about this wire's Z. Of the whole frame, only the wire's X anticommutes with it."""
        if self.rotations.count >> 6 == self.rotations.page_capacity:
            self.require_memory(2 * self.rotations.page_capacity)
        self.frame.xs[wire].last_blocker = self.rotations.count
        return add_rotation(&self.rotations, rotation, &self.frame.zs[wire])

    cdef Angle snapped_to_clifford(self, Angle angle) except? MAYBE_ERROR:
        cdef Angle nearest = (angle + QUARTER_PI) & ~(HALF_PI - 1)
        if angle == nearest or min(angle - nearest, nearest - angle) > self.coarse_snap:
            return angle
        excess = int(self.angles.unpack(angle - nearest + QUARTER_PI)) - ticks.QUARTER_PI
        if abs(excess) > self.snap:
            return angle
        self.snap_shift += excess // 2
        self.snapped += abs(excess) + 4  # The excess and its half are cut to whole ticks.
        return nearest

    cdef Angle taken_out(self, const Rotation *old, int turns) except? MAYBE_ERROR:
        """Its angle, as seen about its Pauli with these turns."""
        cdef Angle angle = self.operations.items[old.place].b
        self.operations.items[old.place].b = 0
        if old.turns == turns:
            return angle
        self.global_angle = self.angles.add(self.global_angle, angle)
        return self.angles.negated(angle)

    cdef int rotate(self, Index place) except -1:
        """Merge an earlier rotation into the non-Clifford one at this place, if there is one that can come."""
        cdef Operation *operation = &self.operations.items[place]
        cdef Pauli *pauli = &self.frame.zs[operation.a]
        cdef Index words = self.frame.words
        cdef Rotation new = Rotation(hash_of(pauli, words), weight_of(pauli, words), pauli.turns, place, NONE)
        cdef Index *link = find_last(&self.rotations, &new, pauli)
        cdef Rotation *old = NULL
        cdef int64_t pages_read = 1
        if link[0] != NONE and not is_blocked(&self.rotations, link[0], pauli, &pages_read):
            old = &self.rotations.items[link[0]]
            operation.b = self.angles.add(operation.b, self.taken_out(old, new.turns))
            old.place, old.turns = place, new.turns
        if self.coarse_snap:
            operation.b = self.snapped_to_clifford(operation.b)
        if old != NULL and is_multiple(operation.b, HALF_PI):
            remove_rotation(&self.rotations, link)
        elif old == NULL and not is_multiple(operation.b, HALF_PI):
            self.add(operation.a, new)
        return self.clock.tick(pages_read * (words + new.weight))

    cdef int block(self, const Operation *operation) except -1:
        """For any other diagonal operation."""
        cdef Index pair[2]
        cdef const Index *wires
        cdef Index i
        for i in range(self.operations.wires_of(operation, pair, &wires)):
            self.add(wires[i], Rotation(0, 0, 0, NONE, NONE))
            self.clock.tick(self.frame.wires)
        return 0

    cdef int apply(self, Index place) except -1:
        cdef Operation *operation = &self.operations.items[place]
        self.clock.tick(work_of(operation) + self.frame.words)
        if operation.code == PHASE and not is_multiple(operation.b, HALF_PI):
            self.rotate(place)
        if not apply_clifford(&self.frame, operation) and operation.code != PHASE:
            self.block(operation)
        return 0


cdef void drop_trivial_phases(Operations operations) noexcept:
    cdef Index position, length = 0
    cdef Operation operation
    for position in range(operations.length):
        operation = operations.items[position]
        if operation.code != PHASE or operation.b:
            is_z = operation.code == PHASE and operation.b == PI
            operations.items[length] = Operation(Z, operation.a, 0) if is_z else operation
            length += 1
    operations.length = length


cdef bint is_only(const Pauli *pauli, Index words, Index half, Index wire) noexcept:
    """Whether it is X on this wire, for half 0, or Z, for half 1."""
    return not pauli.turns and pauli.bits[half * words + (wire >> 6)] == bit(wire) and weight_of(pauli, words) == 1


cdef bint is_identity(const Frame *frame) noexcept:
    cdef Index wire
    for wire in range(frame.wires):
        if not (is_only(&frame.xs[wire], frame.words, 0, wire) and is_only(&frame.zs[wire], frame.words, 1, wire)):
            return False
    return True


cdef list sources_of(const Frame *frame):
    cdef list sources = []
    cdef Index wire, i
    for wire in range(frame.wires):
        if weight_of(&frame.zs[wire], frame.words) != 1:
            return None
        for i in range(frame.words):
            if frame.zs[wire].bits[frame.words + i]:
                sources.append(64 * i + lowest_bit(frame.zs[wire].bits[frame.words + i]))
    return sources if len(sources) == frame.wires else None


def fold(Index wires, operations, snap, budget):
    cdef Folded result = Folded()
    cdef Index place
    result.operations = without_small_products(operations, budget)
    if result.operations.wire_bound > wires:
        raise IndexError(f"The operations are not on {wires} wires")
    cdef Folder folder = Folder(wires, result.operations, snap, budget)
    for place in range(result.operations.length):
        folder.apply(place)
    drop_trivial_phases(result.operations)
    result.angle = folder.angles.unpack(folder.global_angle) + folder.snap_shift
    result.error = folder.snapped / ticks.PI * math.pi / 2
    result.rotations = folder.rotations.live_count
    result.is_scalar = not result.rotations and is_identity(&folder.frame)
    result.sources = sources_of(&folder.frame)
    return result
