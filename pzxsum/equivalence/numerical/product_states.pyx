"""Following an input through a circuit as a product of small state vectors."""

cimport cython
from libc.math cimport M_SQRT1_2

from pzxsum.equivalence.numerical.blocks cimport (
    ROW, Block, Complex, Factors, add_product, conjugate, factorised, new_block, squared
)
from pzxsum.equivalence.numerical.steps cimport RUN, Steps
from pzxsum.machine.words cimport Index, Word

import math

from pzxsum.algebra.numbers import rounding

cdef double PRODUCT_ROUNDING = rounding.PRODUCT_ROUNDING
cdef double NEGLIGIBLE = 1e-11, USELESS_ERROR = 0.1

cdef enum:
    MAX_WIRES = 10


@cython.final
cdef class ProductState:
    cdef Steps steps
    cdef list blocks  # For each wire.
    cdef double lost

    def __cinit__(self, Steps steps not None, str characters):
        cdef Block block
        cdef Index leg
        if len(characters) != steps.wires:
            raise ValueError(f"{characters} is not a state of {steps.wires} wires")
        self.steps, self.blocks, self.lost = steps, [], rounding.ROUNDING * characters.count("+")
        for character in characters:
            leg = 2 * len(self.blocks) + ROW
            block = new_block(&leg, 1)
            block.entries[0].re = M_SQRT1_2 if character == "+" else character == "0"
            block.entries[1].re = M_SQRT1_2 if character == "+" else character == "1"
            self.blocks.append(block)

    cdef int store(self, Block block) except -1:
        cdef int i
        for i in range(block.leg_count):
            self.blocks[block.legs[i].number >> 1] = block
        return 0

    cdef int accept(self, Factors found) except -1:
        self.lost += found.error
        self.store(found.part)
        return self.store(found.rest)

    cdef list blocks_under(self, Index step):
        cdef list found = []
        cdef Index i
        for i in range(self.steps.items[step].width):
            block = self.blocks[self.steps.contacts_of(step)[i].wire]
            if block not in found:
                found.append(block)
        return found

    cdef Block joined_for(self, Index step):
        """One block with all the step's wires. To make room, it parts with those that are least entangled."""
        cdef list blocks = self.blocks_under(step)
        while wire_count(blocks) > MAX_WIRES:
            self.accept(loosest_wire(blocks))
            self.steps.clock.tick(MAX_WIRES * len(blocks) << MAX_WIRES)
            blocks = self.blocks_under(step)
        cdef Block joined = blocks.pop()
        for block in blocks:
            joined = joined.beside(block)
        self.lost += len(blocks) * PRODUCT_ROUNDING
        return joined

    cdef int take(self, Index step) except -1:
        cdef Block block = self.joined_for(step)
        cdef Factors found
        cdef Index i, leg
        self.lost += self.steps.apply(step, RUN, block)
        self.store(block)
        for i in range(self.steps.items[step].width):
            leg = 2 * self.steps.contacts_of(step)[i].wire + ROW
            block = self.blocks[leg >> 1]
            if block.leg_count > 1:
                found = factorised(block, &leg, 1, 1)
                if found.error < NEGLIGIBLE:
                    self.accept(found)
        return 0

    cdef tuple bloch_vector(self, Index wire):
        cdef Block block = self.blocks[wire]
        cdef Word i, one = block.bit_of(2 * wire + ROW)
        cdef Complex across = Complex(0, 0)
        cdef double up = 0, down = 0
        for i in range(block.length()):
            if i & one:
                up += squared(block.entries[i ^ one])
                down += squared(block.entries[i])
                add_product(&across, conjugate(block.entries[i ^ one]), block.entries[i])
        return 2 * across.re / (up + down), 2 * across.im / (up + down), (up - down) / (up + down)


cdef int wire_count(list blocks) except -1:
    cdef int total = 0
    for block in blocks:
        total += (<Block>block).leg_count
    return total


cdef Factors loosest_wire(list blocks):
    cdef Factors found, best = None
    cdef Block block
    cdef int i
    for block in blocks:
        for i in range(block.leg_count if block.leg_count > 1 else 0):
            found = factorised(block, &block.legs[i].number, 1, 1)
            if best is None or found.error < best.error:
                best = found
    return best


def output_qubits(Steps steps not None, str characters):
    cdef ProductState state = ProductState(steps, characters)
    cdef Index step, wire
    for step in range(steps.count):
        if steps.items[step].width > MAX_WIRES:
            return None
        state.take(step)
        if state.lost > USELESS_ERROR:
            return None
    # Normalising a state at most doubles its error.
    error = 2 * math.expm1(state.lost) + 2 * rounding.dot_rounding(1 << MAX_WIRES)
    return [state.bloch_vector(wire) for wire in range(steps.wires)], error
