# One step of a sweep, on a vector that is in the cache. steps.pxd has the formulas.
#
# A vector is an array of blocks, and the two lowest bits of an index choose a lane of a block. A vector of fewer than
# four entries is padded with zeros. The loops are compiled once for each way to swap lanes, which must be a constant.

from pzxsum.evaluation.sweep.steps cimport EXCHANGE, FOLD, GROW, ROTATE, Step
from pzxsum.machine.words cimport Word, bit, check_index, highest_bit, popcount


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
    void prefetch "pzx_lanes_prefetch" (const void *address)


cdef enum:
    LANE_BITS = 2
    LANE_MASK = 3


cdef struct Complex:
    double real, imag


cdef struct Block:
    Lanes real, imag


cdef struct Same:
    char unused


cdef struct Neighbours:
    char unused


cdef struct Halves:
    char unused


cdef struct Reversed:
    char unused


ctypedef fused Swap:  # Which lane has an entry's partner.
    Same
    Neighbours
    Halves
    Reversed


cdef inline int lane_shift(Swap *way) noexcept nogil:
    return 1 if Swap is Neighbours else 2 if Swap is Halves else 3 if Swap is Reversed else 0


cdef struct Mix:  # A step, in blocks.
    Block *blocks
    Word count, mask, shift
    Block *weights  # t·σ, for blocks of even and of odd parity.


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


cdef inline Block block_at(const Block *blocks, Word i) noexcept nogil:
    """Copying the struct as a whole would go through the stack."""
    return block_of(blocks[i].real, blocks[i].imag)


cdef inline void put(Block *blocks, Word i, Block x) noexcept nogil:
    blocks[i].real, blocks[i].imag = x.real, x.imag


cdef inline Word lower_partner(Word pair, Word shift) noexcept nogil:
    """The pair's number, with a zero put in at the top bit of the shift."""
    return pair + (pair & (0 - bit(highest_bit(shift))))


cdef inline void grow(Mix mix) noexcept nogil:
    cdef Word u
    for u in range(mix.shift):
        put(mix.blocks, u + mix.shift, times(block_at(mix.blocks, u), block_at(mix.weights, parity(u & mix.mask))))


cdef inline void rotate(Mix mix, Swap *way) noexcept nogil:
    cdef int lanes = lane_shift(way)
    cdef Word pair, u, v
    cdef Block x, y
    cdef Block[2] back  # For v, by the parity of u.
    cdef int sign
    for sign in range(2):
        put(back, sign, swapped(block_at(mix.weights, sign ^ parity(mix.shift & mix.mask)), lanes))
    for pair in range(mix.count >> 1):
        u = lower_partner(pair, mix.shift)
        v, sign = u ^ mix.shift, parity(u & mix.mask)
        x, y = block_at(mix.blocks, u), swapped(block_at(mix.blocks, v), lanes)
        put(mix.blocks, u, plus_product(x, y, block_at(back, sign)))
        put(mix.blocks, v, swapped(plus_product(y, x, block_at(mix.weights, sign)), lanes))


cdef inline void exchange(Mix mix, Swap *way) noexcept nogil:
    cdef int lanes = lane_shift(way)
    cdef Word pair, u, v
    cdef Block x, y
    for pair in range(mix.count >> 1):
        u = lower_partner(pair, mix.shift)
        v = u ^ mix.shift
        x, y = block_at(mix.blocks, u), swapped(block_at(mix.blocks, v), lanes)
        put(mix.blocks, u, plus(x, y))
        put(mix.blocks, v, swapped(times(minus(x, y), block_at(mix.weights, parity(u & mix.mask))), lanes))


cdef inline Block pair_sum(const Block *blocks, Word u, Word shift, int lanes) noexcept nogil:
    return plus(block_at(blocks, u), swapped(block_at(blocks, u ^ shift), lanes))


cdef inline void fold(Mix mix, Swap *way) noexcept nogil:
    cdef int lanes = lane_shift(way)
    cdef Word half = mix.count >> 1, pair, u
    if mix.shift & half:
        for u in range(half):
            put(mix.blocks, u, pair_sum(mix.blocks, u, mix.shift, lanes))
        return
    for pair in range(half >> 1):
        u = lower_partner(pair, mix.shift)
        put(mix.blocks, u, pair_sum(mix.blocks, u, mix.shift, lanes))
        put(mix.blocks, u ^ mix.shift, pair_sum(mix.blocks + half, u ^ mix.shift, mix.shift, lanes))


cdef inline void mix_within_blocks(Mix mix, int kind, int lanes) noexcept nogil:
    """Any step but a fold whose partners share a block, as a factor for each entry and one for its partner."""
    cdef Word top = bit(highest_bit(lanes | 1)), u
    cdef Lanes is_upper = by_parity(top, 0, 1), zeros = by_parity(0, 0, 0)
    cdef Block one = block_of(by_parity(0, 1, 1), zeros), lower_one = block_of(by_parity(top, 1, 0), zeros), x
    cdef Block[2] own, other
    cdef int sign
    for sign in range(2):
        own[sign], other[sign] = one, swapped(block_at(mix.weights, sign), lanes)
        if kind == EXCHANGE:
            x = scaled(other[sign], is_upper)
            own[sign], other[sign] = minus(lower_one, x), plus(lower_one, x)
    for u in range(mix.count):
        x, sign = block_at(mix.blocks, u), parity(u & mix.mask)
        put(mix.blocks, u, plus_product(times(x, block_at(own, sign)), swapped(x, lanes), block_at(other, sign)))


cdef inline void fold_within_blocks(Mix mix, int rank, int lanes) noexcept nogil:
    cdef Word top = bit(highest_bit(lanes)), half = mix.count >> 1, u
    cdef Lanes is_lower = by_parity(top, 1, 0), is_upper = by_parity(top, 0, 1)
    cdef Block lower, upper
    for u in range(half):
        lower, upper = pair_sum(mix.blocks, u, 0, lanes), pair_sum(mix.blocks, u + half, 0, lanes)
        put(mix.blocks, u, plus(scaled(lower, is_lower), scaled(upper, is_upper)))
    if not half:  # The top bit is a lane too.
        lower = pair_sum(mix.blocks, 0, 0, lanes)
        upper = swapped(lower, bit(rank - 1))
        put(mix.blocks, 0, plus(scaled(lower, is_lower), scaled(upper, is_upper)))
        put(mix.blocks, 0, scaled(block_at(mix.blocks, 0), by_parity(bit(rank - 1), 1, 0)))


cdef inline void mix_lanes(Mix mix, const Step *step, Swap *way) noexcept nogil:
    cdef int lanes = lane_shift(way)
    if step.kind == FOLD and mix.shift:
        fold(mix, way)
    elif step.kind == FOLD:
        fold_within_blocks(mix, step.rank, lanes)
    elif not mix.shift:
        mix_within_blocks(mix, step.kind, lanes)
    elif step.kind == ROTATE:
        rotate(mix, way)
    else:
        exchange(mix, way)


cdef inline void take_step(Block *blocks, const Step *step, Complex weight) noexcept nogil:
    cdef Block[2] weights
    cdef Mix mix = Mix(blocks, block_count(step.rank), step.mask >> LANE_BITS, step.shift >> LANE_BITS, &weights[0])
    cdef int lanes = step.shift & LANE_MASK
    check_index(mix.shift, mix.count)
    weights[0] = block_of(by_parity(step.mask, weight.real, -weight.real), by_parity(step.mask, weight.imag, -weight.imag))
    weights[1] = scaled(weights[0], by_parity(0, -1, -1))
    if step.kind == GROW and mix.shift:
        grow(mix)
    elif lanes == 0:
        mix_lanes(mix, step, <Same *>NULL)
    elif lanes == 1:
        mix_lanes(mix, step, <Neighbours *>NULL)
    elif lanes == 2:
        mix_lanes(mix, step, <Halves *>NULL)
    else:
        mix_lanes(mix, step, <Reversed *>NULL)
