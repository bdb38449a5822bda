"""A program's operations as the gates of the state-vector kernel, with each run of one-wire gates as one matrix."""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from pzxsum.algebra.packed.angles cimport Angle
from pzxsum.circuits.operations cimport CX, CZ, H, PHASE, PRODUCT, PROJECT, X, Z, Operation, Operations, as_operations
from pzxsum.evaluation.quads cimport Complex
from pzxsum.evaluation.state_vector.gates cimport FLIP, MIX, MULTIPLY, Kind
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, Word, bit

import numpy as np

from pzxsum.algebra.angles import unit

cdef enum:
    MAX_WIRES = 63
    UNIT_WORK = 1000


cdef struct Pending:
    # The product of a wire's latest gates. Until one of them is H it is diagonal, and its first entry is 1.
    Complex matrix[4]
    bint is_dense


cdef inline Complex times(Complex a, Complex b) noexcept:
    return Complex(a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real)


cdef void reset(Pending *pending) noexcept:
    pending.matrix[0] = pending.matrix[3] = Complex(1, 0)
    pending.matrix[1] = pending.matrix[2] = Complex(0, 0)
    pending.is_dense = False


cdef void then_hadamard(Pending *pending) noexcept:
    cdef double scale = sqrt(0.5)
    cdef Complex a, b
    cdef int column
    for column in range(2):
        a, b = pending.matrix[column], pending.matrix[2 + column]
        pending.matrix[column] = Complex((a.real + b.real) * scale, (a.imag + b.imag) * scale)
        pending.matrix[2 + column] = Complex((a.real - b.real) * scale, (a.imag - b.imag) * scale)
    pending.is_dense = True


cdef void then_phase(Pending *pending, Complex factor) noexcept:
    pending.matrix[2], pending.matrix[3] = times(pending.matrix[2], factor), times(pending.matrix[3], factor)


cdef void then_flip(Pending *pending) noexcept:
    pending.matrix[0], pending.matrix[2] = pending.matrix[2], pending.matrix[0]
    pending.matrix[1], pending.matrix[3] = pending.matrix[3], pending.matrix[1]


@cython.final
cdef class Fusion:
    cdef Operations operations
    cdef Clock clock
    cdef dict units
    cdef Pending pending[MAX_WIRES]
    cdef Word[:, ::1] masks
    cdef double complex[:, ::1] factors
    cdef int64_t count

    def __cinit__(self, Operations operations, budget):
        cdef Index wire
        if operations.wire_bound > MAX_WIRES:
            raise ValueError("There are too many wires for a state vector")
        self.operations, self.clock, self.units = operations, Clock(budget, "evaluating"), {}
        room = len(operations) + 2 * operations.count_of(PROJECT)
        self.masks, self.factors = np.empty((room, 3), np.uint64), np.zeros((room, 4), np.complex128)
        for wire in range(MAX_WIRES):
            reset(&self.pending[wire])

    cdef Complex unit_of(self, Angle angle) except *:
        if angle not in self.units:
            self.clock.tick(UNIT_WORK)
            self.units[angle] = unit(self.operations.angles.unpack(angle))
        cdef double complex value = self.units[angle]
        return Complex(value.real, value.imag)

    cdef Complex *emit(self, Kind kind, Word controls, Word target) noexcept:
        """Returns where its factors go."""
        self.masks[self.count, 0], self.masks[self.count, 1], self.masks[self.count, 2] = kind, controls, target
        self.count += 1
        return <Complex *>&self.factors[self.count - 1, 0]

    cdef void flush(self, Index wire) noexcept:
        cdef Pending *pending = &self.pending[wire]
        cdef Complex *factors
        cdef int i
        if pending.is_dense:
            factors = self.emit(MIX, 0, bit(wire))
            for i in range(4):
                factors[i] = pending.matrix[i]
        elif pending.matrix[3].real != 1 or pending.matrix[3].imag != 0:
            self.emit(MULTIPLY, bit(wire), 0)[0] = pending.matrix[3]
        reset(pending)

    cdef Word as_control(self, Index wire) noexcept:
        """A pending phase commutes with a control, and waits on."""
        if self.pending[wire].is_dense:
            self.flush(wire)
        return bit(wire)

    cdef void flip(self, Word controls, Index wire) noexcept:
        if self.pending[wire].is_dense and not controls:
            then_flip(&self.pending[wire])
        else:
            self.flush(wire)
            self.emit(FLIP, controls, bit(wire))

    cdef void multiply(self, const Operation *operation, Complex factor) noexcept:
        cdef Index[2] pair
        cdef const Index *wires
        cdef Word controls = 0
        cdef Index i
        for i in range(self.operations.wires_of(operation, pair, &wires)):
            controls |= self.as_control(wires[i])
        self.emit(MULTIPLY, controls, 0)[0] = factor

    cdef int add(self, const Operation *operation) except -1:
        cdef Index wire = operation.a
        if operation.code == H:
            then_hadamard(&self.pending[wire])
        elif operation.code == Z or operation.code == PHASE:
            then_phase(&self.pending[wire], Complex(-1, 0) if operation.code == Z else self.unit_of(operation.b))
        elif operation.code == CZ or operation.code == PRODUCT:
            self.multiply(operation, Complex(-1, 0) if operation.code == CZ else self.unit_of(operation.b))
        elif operation.code == X:
            self.flip(0, wire)
        elif operation.code == CX:
            self.flip(self.as_control(wire), <Index>operation.b)
        elif operation.b:  # |1⟩⟨1| is |0⟩⟨0| between two flips.
            self.flip(0, wire)
            self.multiply(operation, Complex(0, 0))
            self.flip(0, wire)
        else:
            self.multiply(operation, Complex(0, 0))
        return self.clock.tick(10)


def fused(operations, budget):
    cdef Fusion fusion = Fusion(as_operations(operations), budget)
    cdef Index i
    for i in range(fusion.operations.length):
        fusion.add(fusion.operations.at(i))
    for i in range(fusion.operations.wire_bound):
        fusion.flush(i)
    return np.asarray(fusion.masks)[: fusion.count], np.asarray(fusion.factors)[: fusion.count]
