# Taking many steps in one pass over memory.
#
# The shifts of a few steps span a small space of indices, and the steps never mix two of its cosets. Such a coset is
# a *tile*: it is taken through all the steps while it is in the cache. The space is kept in reduced echelon form, so
# a run's number in its tile is just the bits of its index at the pivots, and top bits stay on top.

from libc.math cimport fabs, frexp

from pzxsum.evaluation.quads cimport Complex
from pzxsum.evaluation.sweep.lanes cimport LANE_BITS
from pzxsum.evaluation.sweep.mixing cimport RUN_BITS, Pairing, list_pairs, moves_upper_half
from pzxsum.evaluation.sweep.steps cimport FOLD, Step
from pzxsum.machine.words cimport Word, bit, check_index, highest_bit, lowest_bit, popcount

cdef enum:
    TILE_BITS = 14  # 256 kB, for the second-level cache.
    MAX_RUNS = 1 << (TILE_BITS - RUN_BITS)
    MAX_STEPS = 64
    MAX_DRIFT = 256  # In bits: how far a pass may take the size of the entries, but for its last step.


cdef struct Space:
    Word pivots
    Word[64] vectors  # By their top bit.


cdef struct Pass:
    const Step *steps
    int length
    int drift
    Word tile_count
    Word batches  # For each tile.
    Word outside  # The bits that tell tiles apart.
    Pairing[MAX_STEPS] pairings
    Word[MAX_RUNS] offsets  # Of the runs, in quads.


cdef inline void widen(Space *space, Word vector) noexcept nogil:
    cdef Word others = space.pivots
    while vector & space.pivots:
        vector ^= space.vectors[highest_bit(vector & space.pivots)]
    if not vector:
        return
    cdef int top = highest_bit(vector)
    while others:
        if space.vectors[lowest_bit(others)] & bit(top):
            space.vectors[lowest_bit(others)] ^= vector
        others &= others - 1
    space.vectors[top] = vector
    space.pivots |= bit(top)


cdef inline bint admit(Space *space, const Step *step) noexcept nogil:
    """Widens the space for a step, unless a tile would get too large."""
    cdef Space wider = space[0]
    widen(&wider, step.shift)
    if step.kind == FOLD:
        widen(&wider, bit(step.rank - 1))
    if popcount(wider.pivots) > TILE_BITS:
        return False
    space[0] = wider
    return True


cdef inline Word runs_at(const Pass *plan, int rank) noexcept nogil:
    """How many of a tile's runs a vector of this rank has."""
    return bit(popcount((bit(rank) - 1 & ~plan.outside) >> RUN_BITS))


cdef inline void pair_up(const Pass *plan, const Step *step, Pairing *pairing) noexcept nogil:
    pairing.top = runs_at(plan, highest_bit(step.shift)) if step.shift >> RUN_BITS else 0
    pairing.runs = runs_at(plan, step.rank - moves_upper_half(step)) >> (pairing.top != 0)
    list_pairs(pairing, step)


cdef inline void lay_out_tiles(Pass *plan, Space *space, int rank) noexcept nogil:
    cdef int i = 0, run
    while popcount(space.pivots) < min(rank, TILE_BITS):
        widen(space, bit(i))
        i += 1
    plan.outside = bit(rank) - 1 & ~space.pivots
    plan.tile_count = bit(popcount(plan.outside))
    cdef Word pivots = space.pivots >> RUN_BITS << RUN_BITS
    plan.offsets[0] = 0
    for i in range(popcount(pivots)):
        for run in range(1 << i):
            check_index(run + (1 << i), MAX_RUNS)
            plan.offsets[run + (1 << i)] = plan.offsets[run] ^ space.vectors[lowest_bit(pivots)] >> LANE_BITS
        pivots &= pivots - 1


cdef inline int drift_of(Complex weight) noexcept nogil:
    cdef int exponent = 0
    if fabs(weight.real) + fabs(weight.imag) > 4:
        frexp(fabs(weight.real) + fabs(weight.imag), &exponent)
    return exponent + MAX_DRIFT // MAX_STEPS


cdef inline void plan_pass(Pass *plan, const Step *steps, Py_ssize_t count, const Complex *weights) noexcept nogil:
    """The pass over as many of the steps as fit in one."""
    cdef bint is_tiled = steps[0].rank > TILE_BITS
    cdef const Step *step
    cdef Space space
    cdef int rank = 0, i
    space.pivots = 0
    for i in range(RUN_BITS if is_tiled else 0):
        widen(&space, bit(i))
    plan.steps, plan.length, plan.drift, plan.batches = steps, 0, 0, 0
    while plan.length < count and plan.drift < MAX_DRIFT:
        step = steps + plan.length
        if not (admit(&space, step) if is_tiled else step.rank <= TILE_BITS):
            break
        plan.length, rank = plan.length + 1, max(rank, step.rank)
        plan.drift += drift_of(weights[step.node])
    lay_out_tiles(plan, &space, rank)
    for i in range(plan.length):
        pair_up(plan, steps + i, &plan.pairings[i])
        plan.batches += plan.pairings[i].runs << (plan.pairings[i].evens < plan.pairings[i].count)


cdef inline Word tile_start(const Pass *plan, Word number) noexcept nogil:
    """In quads: the bits of the number, spread over those that tell tiles apart."""
    cdef Word outside = plan.outside, start = 0
    while number:
        start |= (number & 1) << lowest_bit(outside)
        number, outside = number >> 1, outside & (outside - 1)
    return start >> LANE_BITS
