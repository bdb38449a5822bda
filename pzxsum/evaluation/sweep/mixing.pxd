# One step of a sweep, on one tile. steps.pxd has the formulas, and passes.pxd the tiles.
#
# A tile is made of runs of neighbouring quads. Every run meets its partner in the same way, so the pairs of quads are
# listed once, by sign. The loops then have one weight each, and no arithmetic on indices.

from libc.stdint cimport uint16_t

from pzxsum.evaluation.quads cimport Complex, Lanes, Quad, lanes_all, plus_product, times
from pzxsum.evaluation.sweep.lanes cimport (
    LANE_BITS, LANE_MASK, by_parity, load, minus, parity, plus, prefetch, quad_count, quad_of, scaled, store, swapped
)
from pzxsum.evaluation.sweep.steps cimport EXCHANGE, FOLD, GROW, ROTATE, Step
from pzxsum.machine.words cimport Word, bit, check_index, highest_bit

cdef enum:
    RUN_BITS = 8
    RUN_QUADS = 1 << (RUN_BITS - LANE_BITS)


cdef struct Pair:  # In bytes from the start of the two runs, which may be the same.
    uint16_t lower, upper


cdef struct Pairing:
    Word runs  # How many of a tile's runs hold lower partners.
    Word top  # The bit that a run's number has if it holds upper partners only. 0 if partners share a run.
    int evens, count
    Pair[RUN_QUADS] pairs  # First those whose lower quad has σ = 1 in a run that starts so.


cdef struct Tile:
    Quad *vector
    Word capacity, start  # In quads, like the offsets.
    const Word *offsets  # Run i starts at start ^ offsets[i].
    # The next tile is fetched bit by bit meanwhile, since it may be in memory or in another core's cache.
    Word next_start, fetched, to_fetch, fetch_rate


cdef struct Batch:  # Pairs that have one weight.
    char *lower
    char *upper
    const Pair *pairs
    int count


cdef struct Same:
    char unused


cdef struct Neighbours:
    char unused


cdef struct Halves:
    char unused


cdef struct Reversed:
    char unused


ctypedef fused Swap:  # Which lane has an entry's partner. The loops are compiled for each, as it must be a constant.
    Same
    Neighbours
    Halves
    Reversed


cdef inline int lane_shift(Swap *way) noexcept nogil:
    return 1 if Swap is Neighbours else 2 if Swap is Halves else 3 if Swap is Reversed else 0


cdef inline Word top_of(Word shift) noexcept nogil:
    return bit(highest_bit(shift)) if shift else 0


cdef inline bint moves_upper_half(const Step *step) noexcept nogil:
    return step.kind == FOLD and not step.shift & bit(step.rank - 1)


cdef inline void list_pairs(Pairing *pairing, const Step *step) noexcept nogil:
    cdef Word quads = min(quad_count(step.rank - moves_upper_half(step)), <Word>RUN_QUADS)
    cdef Word shift = step.shift >> LANE_BITS, mask = step.mask >> LANE_BITS, top = top_of(shift), u
    pairing.count = quads >> (0 < top < quads)
    cdef int evens = 0, odds = pairing.count, is_odd, i
    for i in range(pairing.count):
        u = i + (i & (0 - top))
        is_odd = parity(u & mask)
        odds -= is_odd
        pairing.pairs[odds if is_odd else evens] = Pair(u * sizeof(Quad), (u ^ shift) % RUN_QUADS * sizeof(Quad))
        evens += 1 - is_odd
    pairing.evens = evens


cdef inline Quad *lower_of(Batch batch, int i) noexcept nogil:
    return <Quad *>(batch.lower + batch.pairs[i].lower)


cdef inline Quad *upper_of(Batch batch, int i) noexcept nogil:
    return <Quad *>(batch.upper + batch.pairs[i].upper)


cdef inline void grow(Batch batch, Quad weight) noexcept nogil:
    cdef int i
    for i in range(batch.count):
        store(upper_of(batch, i), times(load(lower_of(batch, i)), weight))


cdef inline void rotate(Batch batch, Quad weight, double turn, Swap *way) noexcept nogil:
    """`turn` is σ(shift)."""
    cdef Quad back = scaled(weight, lanes_all(turn)), x, y
    cdef Quad *lower
    cdef Quad *upper
    cdef int i
    for i in range(batch.count):
        lower, upper = lower_of(batch, i), upper_of(batch, i)
        x, y = load(lower), swapped(load(upper), lane_shift(way))
        store(lower, plus_product(x, y, back))
        store(upper, swapped(plus_product(y, x, weight), lane_shift(way)))


cdef inline void exchange(Batch batch, Quad weight, Swap *way) noexcept nogil:
    cdef Quad x, y
    cdef Quad *lower
    cdef Quad *upper
    cdef int i
    for i in range(batch.count):
        lower, upper = lower_of(batch, i), upper_of(batch, i)
        x, y = load(lower), swapped(load(upper), lane_shift(way))
        store(lower, plus(x, y))
        store(upper, swapped(times(minus(x, y), weight), lane_shift(way)))


cdef inline void fold(Batch batch, Word half, Swap *way) noexcept nogil:
    """`half` is how far away the upper half is, if that is to be moved."""
    cdef Quad *lower
    cdef Quad *upper
    cdef int i
    for i in range(batch.count):
        lower, upper = lower_of(batch, i), upper_of(batch, i)
        store(lower, plus(load(lower), swapped(load(upper), lane_shift(way))))
        if half:
            store(upper, plus(load(upper + half), swapped(load(lower + half), lane_shift(way))))


cdef inline void mix_within_quads(Batch batch, Quad weight, int kind, Swap *way) noexcept nogil:
    """Any step but a fold, as a factor for each entry and one for its partner."""
    cdef Word top = top_of(lane_shift(way))
    cdef Lanes zeros = lanes_all(0)
    cdef Quad own = quad_of(lanes_all(1), zeros), other = swapped(weight, lane_shift(way)), x, y
    cdef int i
    if kind == EXCHANGE:
        x, y = quad_of(by_parity(top, 1, 0), zeros), scaled(other, by_parity(top, 0, 1))
        own, other = minus(x, y), plus(x, y)
    for i in range(batch.count):
        x = load(lower_of(batch, i))
        store(lower_of(batch, i), plus_product(times(x, own), swapped(x, lane_shift(way)), other))


cdef inline void fold_within_quads(Batch batch, int rank, Swap *way) noexcept nogil:
    cdef Word top = top_of(lane_shift(way)), half = bit(rank - 1)
    cdef Lanes from_lower = by_parity(top, 1, 0), from_upper = by_parity(top, 0, 1)
    cdef Quad x, y
    cdef int i
    for i in range(batch.count):
        x = load(lower_of(batch, i))
        y = load(lower_of(batch, i) + (half >> LANE_BITS)) if rank > LANE_BITS else swapped(x, half)
        x, y = plus(x, swapped(x, lane_shift(way))), plus(y, swapped(y, lane_shift(way)))
        x = plus(scaled(x, from_lower), scaled(y, from_upper))
        store(lower_of(batch, i), x if rank > LANE_BITS else scaled(x, by_parity(half, 1, 0)))


cdef inline void mix_batch(Batch batch, const Step *step, Quad weight, Swap *way) noexcept nogil:
    if step.shift <= LANE_MASK and step.kind == FOLD:
        fold_within_quads(batch, step.rank, way)
    elif step.shift <= LANE_MASK:
        mix_within_quads(batch, weight, step.kind, way)
    elif step.kind == ROTATE:
        rotate(batch, weight, 1 - 2 * parity(step.mask & step.shift), way)
    elif step.kind == EXCHANGE:
        exchange(batch, weight, way)
    elif step.kind == GROW:
        grow(batch, weight)
    else:
        fold(batch, quad_count(step.rank - 1) if moves_upper_half(step) else 0, way)


cdef inline void fetch_ahead(Tile *tile) noexcept nogil:
    cdef Word end = min(tile.to_fetch, tile.fetched + tile.fetch_rate), i
    for i in range(tile.fetched, end):
        prefetch(tile.vector + (tile.next_start ^ tile.offsets[i // RUN_QUADS]) + i % RUN_QUADS)
    tile.fetched = end


cdef inline void mix_tile(Tile *tile, Step step, const Pairing *pairing, Complex t, Swap *way) noexcept nogil:
    cdef Quad[2] weights
    cdef Word far = (step.shift >> RUN_BITS) * RUN_QUADS, run, start
    cdef const Pair *pairs = &pairing.pairs[0]
    cdef Batch batch
    cdef int is_odd
    store(&weights[0], quad_of(by_parity(step.mask, t.real, -t.real), by_parity(step.mask, t.imag, -t.imag)))
    store(&weights[1], scaled(load(&weights[0]), lanes_all(-1)))
    for run in range(pairing.runs):
        start = tile.start ^ tile.offsets[run + (run & (0 - pairing.top))]
        check_index(start | far, tile.capacity)
        batch.lower, batch.upper = <char *>(tile.vector + start), <char *>(tile.vector + (start ^ far))
        batch.pairs, batch.count = pairs, pairing.evens
        for is_odd in range(1 + (pairing.evens < pairing.count)):
            fetch_ahead(tile)
            mix_batch(batch, &step, load(&weights[is_odd ^ parity(start & step.mask >> LANE_BITS)]), way)
            batch.pairs, batch.count = pairs + pairing.evens, pairing.count - pairing.evens


cdef inline void take_step(Tile *tile, Step step, const Pairing *pairing, Complex t) noexcept nogil:
    if step.shift & LANE_MASK == 0:
        mix_tile(tile, step, pairing, t, <Same *>NULL)
    elif step.shift & LANE_MASK == 1:
        mix_tile(tile, step, pairing, t, <Neighbours *>NULL)
    elif step.shift & LANE_MASK == 2:
        mix_tile(tile, step, pairing, t, <Halves *>NULL)
    else:
        mix_tile(tile, step, pairing, t, <Reversed *>NULL)
