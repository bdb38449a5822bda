# A sweep's vector is an array of quads, and the two lowest bits of an index choose a lane of a quad. A vector of fewer
# than four entries is padded with zeros.

from pzxsum.evaluation.quads cimport Lanes, Quad, lanes_times
from pzxsum.machine.words cimport Word, bit, popcount


cdef extern from "pzxsum/evaluation/sweep/lanes.h" nogil:
    Lanes lanes_of "pzx_sweep_lanes_of" (double a, double b, double c, double d)
    Lanes add "pzx_sweep_add" (Lanes a, Lanes b)
    Lanes subtract "pzx_sweep_subtract" (Lanes a, Lanes b)
    Lanes swap "pzx_sweep_swap" (Lanes a, int shift)  # Lane i gets lane i ^ shift.
    void prefetch "pzx_sweep_prefetch" (const void *address)


cdef enum:
    LANE_BITS = 2
    LANE_MASK = 3


cdef inline Word quad_count(int rank) noexcept nogil:
    return bit(max(rank - LANE_BITS, 0))


cdef inline int parity(Word word) noexcept nogil:
    return popcount(word) & 1


cdef inline Lanes by_parity(Word mask, double even, double odd) noexcept nogil:
    return lanes_of(even, odd if mask & 1 else even, odd if mask & 2 else even, odd if (mask ^ mask >> 1) & 1 else even)


cdef inline Quad quad_of(Lanes real, Lanes imag) noexcept nogil:
    cdef Quad quad
    quad.real, quad.imag = real, imag
    return quad


cdef inline Quad plus(Quad x, Quad y) noexcept nogil:
    return quad_of(add(x.real, y.real), add(x.imag, y.imag))


cdef inline Quad minus(Quad x, Quad y) noexcept nogil:
    return quad_of(subtract(x.real, y.real), subtract(x.imag, y.imag))


cdef inline Quad scaled(Quad x, Lanes factor) noexcept nogil:
    return quad_of(lanes_times(x.real, factor), lanes_times(x.imag, factor))


cdef inline Quad swapped(Quad x, int lanes) noexcept nogil:
    return quad_of(swap(x.real, lanes), swap(x.imag, lanes))


cdef inline Quad load(const Quad *quad) noexcept nogil:
    """Copying the struct as a whole would go through the stack."""
    return quad_of(quad.real, quad.imag)


cdef inline void store(Quad *quad, Quad x) noexcept nogil:
    quad.real, quad.imag = x.real, x.imag
