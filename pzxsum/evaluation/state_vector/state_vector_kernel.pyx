"""Gates on a dense vector, in passes that each go through the memory once.

A pass picks a few wires, and takes as many of the next gates as move amplitudes along those wires alone. The
entries that differ only in those wires are a block. Each block is copied to where it stays in the cache, goes
through all of the pass's gates, and is copied back. Two wires that no gate of the pass moves are the lanes of a quad.
"""

cimport cython
from libc.stdint cimport int64_t

from pzxsum.evaluation.quads cimport (
    ALIGNMENT, Complex, Lanes, Quad, StopFlag, aligned, gather, lanes_all, lanes_largest, lanes_load,
    lanes_plus_product, lanes_store, lanes_times, plus_product, repeated, scatter, times,
)
from pzxsum.evaluation.state_vector.gates cimport MIX, MULTIPLY, Masks
from pzxsum.machine.words cimport Index, Word, bit, check_index, lowest_bit, popcount

import numpy as np

from pzxsum.machine.builds import use_fastest_build

cdef enum:
    BLOCK_WIRES = 13  # 128 kB.
    LANE_WIRES = 2
    ADJACENT = 7  # The wires that every block has, so that whole cache lines are copied.
    MAX_GATES = 1024  # In a pass.
    LOOKAHEAD = 2048
    MAX_PROJECTIONS = 7  # In a pass. Each may shrink the vector a great deal, and only between passes is it scaled.


cdef struct BlockGate:
    Word kind
    Word outer_controls  # On the wires outside the block.
    Word controls, target  # As bits of a quad's number.
    bint has_lane_controls
    double is_on[4]  # For each lane, 1 if the controls on the lanes' wires hold, and else 0.
    const Complex *factors


cdef inline Word packed(Word bits, Word wires) noexcept nogil:
    """The bits at these wires, side by side."""
    cdef Word result = 0
    bits &= wires
    while bits:
        result |= bit(popcount(wires & (bit(lowest_bit(bits)) - 1)))
        bits &= bits - 1
    return result


cdef inline Word next_within(Word subset, Word bits) noexcept nogil:
    """The next subset of the bits, and 0 after the last."""
    return (subset - bits) & bits


cdef void multiply(Quad *quads, Word free, const BlockGate *gate) noexcept nogil:
    cdef Complex[2] choices
    choices[0], choices[1] = Complex(1, 0), gate.factors[0]
    cdef Word[4] chosen = [gate.is_on[0] != 0, gate.is_on[1] != 0, gate.is_on[2] != 0, 1]
    cdef Quad factor = gather(choices, chosen)
    cdef Word i = 0
    while True:
        quads[i], i = times(quads[i], factor), next_within(i, free)
        if not i:
            return


cdef void flip(Quad *low, Quad *high, Word free) noexcept nogil:
    cdef Word i = 0
    cdef Lanes real, imag
    while True:
        real, imag = low[i].real, low[i].imag
        low[i].real, low[i].imag = high[i].real, high[i].imag
        high[i].real, high[i].imag, i = real, imag, next_within(i, free)
        if not i:
            return


cdef inline Quad either(Lanes is_a, Quad a, Lanes is_b, Quad b) noexcept nogil:
    a.real = lanes_plus_product(lanes_times(is_a, a.real), is_b, b.real)
    a.imag = lanes_plus_product(lanes_times(is_a, a.imag), is_b, b.imag)
    return a


cdef void flip_lanes(Quad *low, Quad *high, Word free, const double *is_on) noexcept nogil:
    cdef Lanes on = lanes_load(is_on), off = lanes_plus_product(lanes_all(1), on, lanes_all(-1))
    cdef Word i = 0
    while True:
        low[i], high[i] = either(off, low[i], on, high[i]), either(off, high[i], on, low[i])
        i = next_within(i, free)
        if not i:
            return


cdef void mix(Quad *low, Quad *high, Word free, const Complex *matrix) noexcept nogil:
    cdef Quad a = repeated(matrix[0]), b = repeated(matrix[1]), c = repeated(matrix[2]), d = repeated(matrix[3])
    cdef Quad x, y
    cdef Word i = 0
    while True:
        x, y = low[i], high[i]
        low[i], high[i] = plus_product(times(a, x), b, y), plus_product(times(c, x), d, y)
        i = next_within(i, free)
        if not i:
            return


cdef inline void apply_gate(Quad *block, Word size, const BlockGate *gate) noexcept nogil:
    cdef Word free = (size - 1) & ~(gate.controls | gate.target)
    cdef Quad *low = block + gate.controls
    check_index(gate.controls | gate.target, size)
    if gate.kind == MULTIPLY:
        multiply(low, free, gate)
    elif gate.kind == MIX:
        mix(low, low + gate.target, free, gate.factors)
    elif gate.has_lane_controls:
        flip_lanes(low, low + gate.target, free, gate.is_on)
    else:
        flip(low, low + gate.target, free)


@cython.final
cdef class Passes:
    cdef const Word[:, ::1] masks
    cdef const double complex[:, ::1] factors
    cdef double complex[::1] vector
    cdef unsigned char[::1] is_done
    cdef unsigned char[:, ::1] blocks  # Room for one, for each thread.
    cdef int64_t first  # All gates before it are done.
    cdef Word all_wires, live  # An entry is 0 if a wire that is not live is 1 in its index.
    cdef int block_wires
    # The current pass.
    cdef int64_t chosen[MAX_GATES]
    cdef BlockGate gates[MAX_GATES]
    cdef Index gate_count
    cdef Word quad_wires, outer_wires
    cdef Word lane_offsets[4]

    def __cinit__(self, masks, factors, vector, bint starts_in_zero, int threads):
        self.masks, self.factors, self.vector = masks, factors, vector
        self.all_wires = len(vector) - 1
        if len(vector) <= ADJACENT or self.all_wires & (self.all_wires + 1):
            raise ValueError("The vector's length is not a power of two from 8 up")
        if masks.shape[1] != 3 or factors.shape != (len(masks), 4):
            raise ValueError("The arrays of the gates have the wrong shapes")
        cdef int64_t i
        for i in range(len(self.masks)):
            if not is_valid(self.masks_of(i), self.all_wires):
                raise ValueError(f"Gate {i} does not fit the vector")
        self.live = 0 if starts_in_zero else self.all_wires
        self.block_wires = min(BLOCK_WIRES, popcount(self.all_wires))
        self.is_done = np.zeros(len(masks), np.uint8)
        self.blocks = np.empty((threads, bit(self.block_wires) * sizeof(Complex) + ALIGNMENT), np.uint8)

    cdef inline const Masks *masks_of(self, int64_t gate) noexcept nogil:
        return <const Masks *>&self.masks[gate, 0]

    cdef inline bint is_projection(self, int64_t gate) noexcept nogil:
        return self.masks_of(gate).kind == MULTIPLY and self.factors[gate, 0] == 0

    cdef inline bint fits(self, Word targets) noexcept nogil:
        return popcount(targets) <= self.block_wires - LANE_WIRES and popcount(targets | ADJACENT) <= self.block_wires

    cdef Word choose_gates(self) noexcept nogil:
        """A gate may overtake those that must wait, if it commutes with them. Returns the wires that are moved."""
        cdef Word targets = 0, awaited_targets = 0, awaited_wires = 0
        cdef int64_t i, projections = 0
        cdef const Masks *gate
        self.gate_count = 0
        for i in range(self.first, min(self.first + LOOKAHEAD, self.masks.shape[0])):
            if self.is_done[i]:
                continue
            gate = self.masks_of(i)
            if gate.controls & awaited_targets or gate.target & awaited_wires or not self.fits(targets | gate.target):
                awaited_targets |= gate.target
                awaited_wires |= gate.target | gate.controls
                if awaited_wires == self.all_wires:
                    break
                continue
            targets |= gate.target
            self.is_done[i], self.chosen[self.gate_count] = True, i
            self.gate_count += 1
            projections += self.is_projection(i)
            if self.gate_count == MAX_GATES or projections == MAX_PROJECTIONS:
                break
        return targets

    cdef void choose_wires(self, Word targets) noexcept nogil:
        cdef Word wires = targets, idle
        while popcount(wires) < self.block_wires:
            wires |= wires + 1
        idle = wires & ~targets
        self.lane_offsets[0], self.lane_offsets[1] = 0, bit(lowest_bit(idle))
        self.lane_offsets[2] = bit(lowest_bit(idle & (idle - 1)))
        self.lane_offsets[3] = self.lane_offsets[1] | self.lane_offsets[2]
        self.quad_wires, self.outer_wires = wires & ~self.lane_offsets[3], self.live & ~wires

    cdef void place_gate(self, int64_t number, BlockGate *gate) noexcept nogil:
        cdef const Masks *masks = self.masks_of(number)
        cdef Word on_lanes = masks.controls & self.lane_offsets[3]
        cdef int lane
        gate.kind, gate.factors = masks.kind, <const Complex *>&self.factors[number, 0]
        gate.controls, gate.target = packed(masks.controls, self.quad_wires), packed(masks.target, self.quad_wires)
        gate.outer_controls, gate.has_lane_controls = masks.controls & ~(self.quad_wires | on_lanes), on_lanes != 0
        for lane in range(4):
            gate.is_on[lane] = not on_lanes & ~self.lane_offsets[lane]
        self.live |= masks.target
        if self.is_projection(number) and popcount(masks.controls) == 1:
            self.live &= ~masks.controls

    def advance(self):
        cdef Index i
        while self.first < self.masks.shape[0] and self.is_done[self.first]:
            self.first += 1
        if self.first == self.masks.shape[0]:
            return 0
        self.choose_wires(self.choose_gates())
        for i in range(self.gate_count):
            self.place_gate(self.chosen[i], &self.gates[i])
        return bit(popcount(self.outer_wires))

    cdef Lanes run_block(self, Word base, Quad *block, Lanes largest) noexcept nogil:
        cdef Complex *entries = <Complex *>&self.vector[base]
        cdef Word size = bit(self.block_wires - LANE_WIRES), wires = self.quad_wires, offset = 0, i
        cdef Word[4] lanes = self.lane_offsets
        for i in range(size):
            block[i], offset = gather(entries + offset, lanes), next_within(offset, wires)
        for i in range(<Word>self.gate_count):
            if not self.gates[i].outer_controls & ~base:
                apply_gate(block, size, &self.gates[i])
        for i in range(size):
            scatter(entries + offset, lanes, block[i])
            largest = lanes_largest(largest, lanes_largest(lanes_largest(lanes_all(0), block[i].real), block[i].imag))
            offset = next_within(offset, wires)
        return largest

    def run(self, int thread, int threads, int64_t[::1] flag):
        if not 0 <= thread < threads <= self.blocks.shape[0]:
            raise ValueError("There is no such thread")
        cdef StopFlag *stop = <StopFlag *>&flag[0]
        cdef Word count = bit(popcount(self.outer_wires)), base = 0, number
        cdef Word start = count * thread // threads, end = count * (thread + 1) // threads
        cdef double[4] parts
        with nogil:
            lanes_store(parts, lanes_all(0))
            for number in range(end):
                if number >= start and not stop[0]:
                    lanes_store(parts, self.run_block(base, aligned(&self.blocks[thread, 0]), lanes_load(parts)))
                base = next_within(base, self.outer_wires)
        return max(parts[0], parts[1], parts[2], parts[3])


cdef inline bint is_valid(const Masks *gate, Word wires) noexcept nogil:
    if gate.kind > <Word>MIX or (gate.controls | gate.target) & ~wires or gate.controls & gate.target:
        return False
    return popcount(gate.target) == (gate.kind != MULTIPLY) and not (gate.kind == MIX and gate.controls)


use_fastest_build(globals())
