"""See sequence.pxd."""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.string cimport memcpy

from pzxsum.algebra.packed.angles cimport HALF_PI, is_multiple
from pzxsum.circuits.operations cimport PHASE, Operation, Operations, as_operations
from pzxsum.circuits.passes.paulis cimport Frame, apply_clifford, reset_frame
from pzxsum.machine.chance cimport random_share

cdef enum:
    WINDOW = 2048  # A rotation is reordered only among so many, since each pair is tested.


@cython.final
cdef class Rows:
    def __cinit__(self, Index words):
        self.words = words

    def __dealloc__(self):
        PyMem_Free(self.data)

    cdef Word *append_identity(self) except NULL:
        cdef bytearray zeros = bytearray((BITS + 2 * self.words) * sizeof(Word))
        return self.append(<Word *><char *>zeros)

    cdef Rows copied(self):
        cdef Rows copy = Rows(self.words)
        cdef Index place
        for place in range(self.count):
            copy.append(self.at(place))
        return copy


cdef int append_pauli(Rows rows, const Pauli *pauli, Word angle) except -1:
    cdef Word *row = rows.append_identity()
    row[ANGLE], row[TURNS] = angle, pauli.turns
    memcpy(row + BITS, pauli.bits, 2 * rows.words * sizeof(Word))
    return 0


@cython.final
cdef class RotationSequence:
    def __init__(self, Index wires, operations, budget):
        cdef Operations source = as_operations(operations)
        cdef Index position, words = wires // 64 + 1
        if source.wire_bound > wires:
            raise IndexError(f"The operations are not on {wires} wires")
        row_count = 2 * wires + source.non_clifford_count()
        budget.require_memory(4.0 * row_count * (BITS + 2 * words) * sizeof(Word), "Reordering rotations")
        self.wires, self.angles, self.rotations, self.frame = wires, source.angles, Rows(words), Rows(words)
        cdef bytearray bits = bytearray(4 * <size_t>wires * words * sizeof(Word))
        cdef bytearray paulis = bytearray(2 * <size_t>wires * sizeof(Pauli))
        cdef Frame frame = Frame(wires, words, <Pauli *><char *>paulis, <Pauli *><char *>paulis + wires)
        cdef Clock clock = Clock(budget, "reordering rotations")
        cdef const Operation *operation
        reset_frame(&frame, <Word *><char *>bits)
        for position in range(source.length):
            operation = source.at(position)
            clock.tick(8 * words)
            if operation.code == PHASE and not is_multiple(operation.b, HALF_PI):
                append_pauli(self.rotations, &frame.zs[operation.a], operation.b)
            elif not apply_clifford(&frame, operation):
                raise ValueError(f"{source[position]} is no rotation about a Pauli")
        for position in range(wires):
            append_pauli(self.frame, &frame.xs[position], 0)
            append_pauli(self.frame, &frame.zs[position], 0)

    def __len__(self):
        return self.rotations.count

    cdef RotationSequence with_rows(self, Rows rotations):
        cdef RotationSequence other = RotationSequence.__new__(RotationSequence)
        other.wires, other.angles = self.wires, self.angles
        other.rotations, other.frame = rotations, self.frame.copied()
        return other

    cdef Rows in_order_of_start(self, Word *random_state, bint is_random, Clock clock):
        """Each rotation is given a duration, and starts when all have ended that it cannot pass."""
        cdef Rows rows = self.rotations, ordered = Rows(rows.words)
        cdef bytearray room = bytearray(WINDOW * sizeof(double))
        cdef double *ends = <double *><char *>room
        cdef double start
        cdef const Word *row
        cdef Index first, place, earlier
        for first in range(0, rows.count, WINDOW):
            starts = []
            for place in range(min(WINDOW, rows.count - first)):
                start, row = 0, rows.at(first + place)
                for earlier in range(place - 1, -1, -1):
                    if ends[earlier] > start and anticommute(row, rows.at(first + earlier), rows.words):
                        start = ends[earlier]
                ends[place] = start + (random_share(random_state) ** 3 + 1e-6 if is_random else 1)
                starts.append(start)
                clock.tick(place * rows.words)
            for place in sorted(range(len(starts)), key=starts.__getitem__):
                ordered.append(rows.at(first + place))
        return ordered
