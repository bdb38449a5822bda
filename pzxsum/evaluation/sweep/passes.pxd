# Taking many steps in one pass over memory.
#
# The shifts of a few steps span a small space of indices, and the steps never mix two of its cosets. Such a coset is
# a *tile*: it is copied to the cache, taken through all the steps, and copied back. The space is kept in reduced
# echelon form, so an index within a tile is just the bits of the whole index at the pivots, and top bits stay on top.

from libc.math cimport fabs, frexp

from pzxsum.evaluation.sweep.mixing cimport LANE_BITS, Complex, parity
from pzxsum.evaluation.sweep.steps cimport FOLD, Step
from pzxsum.machine.words cimport Word, bit, check_index, highest_bit, lowest_bit, popcount

cdef enum:
    TILE_BITS = 14  # 256 kB, for the second-level cache.
    RUN_BITS = 5  # A tile is made of runs of so many neighbouring entries.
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
    Word outside  # The bits that tell tiles apart. If there are none, the steps work in place.
    Step[MAX_STEPS] inner  # The steps, in the indices of a tile.
    Word[MAX_RUNS] offsets  # Of the runs, in blocks.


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


cdef inline Step within_tile(const Space *space, const Step *step) noexcept nogil:
    cdef Word pivots = space.pivots & (bit(step.rank) - 1)
    cdef Step inner = Step(step.kind, step.node, popcount(pivots), 0, 0)
    cdef int i
    for i in range(inner.rank):
        inner.mask |= <Word>parity(step.mask & space.vectors[lowest_bit(pivots)]) << i
        inner.shift |= (step.shift >> lowest_bit(pivots) & 1) << i
        pivots &= pivots - 1
    return inner


cdef inline void lay_out_tiles(Pass *plan, Space *space) noexcept nogil:
    cdef int i = 0, rank = 0, run
    while popcount(space.pivots) < TILE_BITS:
        widen(space, bit(i))
        i += 1
    for i in range(plan.length):
        plan.inner[i] = within_tile(space, plan.steps + i)
        rank = max(rank, plan.steps[i].rank)
    plan.outside, plan.tile_count = (bit(rank) - 1) & ~space.pivots, bit(rank - TILE_BITS)
    cdef Word pivots = space.pivots >> RUN_BITS << RUN_BITS
    plan.offsets[0] = 0
    for i in range(TILE_BITS - RUN_BITS):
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
    cdef int i
    space.pivots = 0
    for i in range(RUN_BITS if is_tiled else 0):
        widen(&space, bit(i))
    plan.steps, plan.length, plan.drift, plan.outside, plan.tile_count = steps, 0, 0, 0, 1
    while plan.length < count and plan.drift < MAX_DRIFT:
        step = steps + plan.length
        if not (admit(&space, step) if is_tiled else step.rank <= TILE_BITS):
            break
        plan.length += 1
        plan.drift += drift_of(weights[step.node])
    if is_tiled:
        lay_out_tiles(plan, &space)


cdef inline Word tile_start(const Pass *plan, Word number) noexcept nogil:
    """The bits of the number, spread over those that tell tiles apart."""
    cdef Word outside = plan.outside, start = 0
    while number:
        start |= (number & 1) << lowest_bit(outside)
        number, outside = number >> 1, outside & (outside - 1)
    return start
