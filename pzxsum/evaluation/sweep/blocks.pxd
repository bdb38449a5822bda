# Arithmetic on four complex numbers at once.
#
# A vector is an array of blocks, and the two lowest bits of an index choose a lane of a block. A vector of fewer than
# four entries is padded with zeros.

from pzxsum.machine.words cimport Word, bit, popcount


cdef extern from "pzxsum/evaluation/sweep/lanes.h" nogil:
    ctypedef struct Lanes "pzx_lanes":
        pass

    Lanes lanes_of "pzx_lanes_of" (double a, double b, double c, double d)
    Lanes add "pzx_lanes_add" (Lanes a, Lanes b)
    Lanes subtract "pzx_lanes_subtract" (Lanes a, Lanes b)
    Lanes multiply "pzx_lanes_multiply" (Lanes a, Lanes b)
    Lanes add_product "pzx_lanes_add_product" (Lanes total, Lanes a, Lanes b)
    Lanes subtract_product "pzx_lanes_subtract_product" (Lanes total, Lanes a, Lanes b)
    Lanes swap "pzx_lanes_swap" (Lanes a, int shift)  # Lane i gets lane i ^ shift.


cdef enum:
    LANE_BITS = 2
    LANE_MASK = 3


cdef struct Complex:
    double real, imag


cdef struct Block:
    Lanes real, imag


cdef inline Word block_count(int rank) noexcept nogil:
    return bit(max(rank - LANE_BITS, 0))


cdef inline int parity(Word word) noexcept nogil:
    return popcount(word) & 1


cdef inline Lanes by_parity(Word mask, double even, double odd) noexcept nogil:
    return lanes_of(even, odd if mask & 1 else even, odd if mask & 2 else even, odd if (mask ^ mask >> 1) & 1 else even)


cdef inline Block block_of(Lanes real, Lanes imag) noexcept nogil:
    cdef Block block
    block.real, block.imag = real, imag
    return block


cdef inline Block plus(Block x, Block y) noexcept nogil:
    return block_of(add(x.real, y.real), add(x.imag, y.imag))


cdef inline Block minus(Block x, Block y) noexcept nogil:
    return block_of(subtract(x.real, y.real), subtract(x.imag, y.imag))


cdef inline Block scaled(Block x, Lanes factor) noexcept nogil:
    return block_of(multiply(x.real, factor), multiply(x.imag, factor))


cdef inline Block times(Block x, Block y) noexcept nogil:
    return block_of(
        subtract_product(multiply(x.real, y.real), x.imag, y.imag),
        add_product(multiply(x.real, y.imag), x.imag, y.real),
    )


cdef inline Block plus_product(Block total, Block x, Block y) noexcept nogil:
    return block_of(
        subtract_product(add_product(total.real, x.real, y.real), x.imag, y.imag),
        add_product(add_product(total.imag, x.real, y.imag), x.imag, y.real),
    )


cdef inline Block swapped(Block x, int lanes) noexcept nogil:
    return block_of(swap(x.real, lanes), swap(x.imag, lanes))


cdef inline Block load(const Block *block) noexcept nogil:
    """Copying the struct as a whole would go through the stack."""
    return block_of(block.real, block.imag)


cdef inline void store(Block *block, Block x) noexcept nogil:
    block.real, block.imag = x.real, x.imag
