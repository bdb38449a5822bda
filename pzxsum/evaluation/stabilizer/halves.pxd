# A small sum of T gates in about the square root of its paths.
#
# One half of the variables reaches the other only through the signs that it flips there. So a Walsh transform sums
# over the first half for all such signs at once, and each path of the second half looks its sum up.
#
# A *code* stands for a path: its top three bits are the phase, and each bit below says whether it flips a variable.
# The top three of those are the *lane* variables x0, x1 and x2, then come the first half and the second.
#
# A *row* has a Gaussian integer for each value of the lane variables. That is enough, because every variable has an
# odd angle: the phase is odd just if u is, the parity of the lane variables and the first half. So a row is indexed
# by u in place of x0, and its half with u = 1 lacks a factor ω. The bits of a lane's number are u, x1, x2 and
# whether it is an imaginary part.

from libc.stdint cimport int16_t, int32_t, uint16_t, uint32_t
from libc.string cimport memset

from pzxsum.evaluation.stabilizer.exact cimport Exact, add_turned, whole
from pzxsum.machine.words cimport Word, check_index, popcount


cdef extern from "pzxsum/evaluation/stabilizer/halves.h" nogil:
    ctypedef struct Row "pzx_row":
        int16_t lanes[16]
    void butterfly "pzx_butterfly" (Row *a, Row *b)  # They become their sum and their difference.
    void copy_row "pzx_copy_row" (Row *target, const Row *source)
    # Multiply each of 4n rows by two factors, lane by lane, and add each two neighbouring products to one total.
    # The first factor gives eight totals, and the second eight more. Offsets are in bytes.
    void add_products "pzx_add_products" (
        const Row *rows, const Row *factors, const uint16_t *row_offsets, const uint16_t *factor_offsets,
        size_t count, int32_t *totals,
    )

cdef enum:
    LANE_VARIABLES = 3
    MIN_HALVED_VARIABLES = 12  # So that there are at least eight rows, and a second half.
    MAX_HALVED_GATES = 25
    MAX_ROW_BITS = 10  # More rows would not stay in the first-level cache. halves.h adds 31 of them in 16 bits.
    MAX_PATH_BITS = MAX_HALVED_GATES - LANE_VARIABLES - MAX_ROW_BITS
    MAX_PARITIES = 4
    PHASE_SHIFT = 29
    KIND_SHIFT = PHASE_SHIFT - LANE_VARIABLES  # The kind of a path is its phase and its flips of the lane variables.
    KINDS = 64
    BATCH = 256  # Paths whose offsets are found together.


cdef struct TGraph:  # Its variables are the bits below PHASE_SHIFT, from the top. Each has an odd angle.
    int variables, parities
    uint32_t links[PHASE_SHIFT]
    uint32_t eighths[PHASE_SHIFT]
    uint32_t parity_masks[MAX_PARITIES]  # Of further T gates.
    uint32_t parity_eighths[MAX_PARITIES]


cdef struct Halves:  # Scratch. It needs `prepare_halves`.
    Row rows[1 << MAX_ROW_BITS]
    Row patterns[KINDS]  # The row of one path of the first half.
    Row signs[1 << LANE_VARIABLES]  # What flips of the lane variables do to a row.
    Row factors[KINDS][2]  # Give the real and the imaginary part of a row times a path, but for a factor ω.
    uint32_t codes[1 << MAX_PATH_BITS]


cdef inline int _lane_values(int lane, int parity) noexcept nogil:
    """The bits x0, x1 and x2, where the first half has this parity."""
    return (lane >> 1 & 3) | (((lane >> 3) ^ (lane >> 2) ^ (lane >> 1) ^ parity) & 1) << 2


cdef inline void prepare_halves(Halves *h) noexcept nogil:
    cdef int kind, lane, turns
    cdef int16_t sign
    for kind in range(1 << LANE_VARIABLES):
        for lane in range(16):
            h.signs[kind].lanes[lane] = <int16_t>(1 - 2 * (popcount(kind & _lane_values(lane, 0)) & 1))
    memset(h.factors, 0, sizeof(h.factors))
    for kind in range(KINDS):
        for lane in range(16):
            turns, sign = (kind >> 4) + (lane & 1), h.signs[kind & 7].lanes[lane]
            h.factors[kind][turns & 1].lanes[lane] = -sign if turns & 2 else sign


cdef inline int row_bits(int variables, int parities) noexcept nogil:
    """The size of the first half. Adding up a row takes about three times as long as looking one up."""
    return min((variables - LANE_VARIABLES + parities - 1) // 2, <int>MAX_ROW_BITS)


cdef inline void _set_variable(
    uint32_t *later, const uint32_t *codes, size_t size, TGraph *graph, int x
) noexcept nogil:
    """The codes of the same paths with x set to 1."""
    cdef size_t k
    cdef uint32_t linked = graph.links[x], phase = graph.eighths[x] << PHASE_SHIFT, half_turn = 4U << PHASE_SHIFT
    for k in range(size):
        later[k] = (codes[k] ^ linked ^ (codes[k] << (31 - x) & half_turn)) + phase


cdef inline void _fill_codes(uint32_t *codes, TGraph *graph, int start, int stop) noexcept nogil:
    """Of all paths of these variables, in order."""
    cdef int x
    codes[0] = 0
    for x in range(start, stop):
        _set_variable(codes + (<size_t>1 << (x - start)), codes, <size_t>1 << (x - start), graph, x)


cdef inline void _fill_by_parity(uint32_t *even, uint32_t *odd, TGraph *graph, int start, int stop) noexcept nogil:
    """The same, for paths of even and of odd phase. The first even code is given."""
    cdef size_t size = 1
    cdef int x
    check_index(stop - start - 1, MAX_PATH_BITS)
    _set_variable(odd, even, 1, graph, start)
    for x in range(start + 1, stop):
        _set_variable(even + size, odd, size, graph, x)
        _set_variable(odd + size, even, size, graph, x)
        size *= 2


cdef inline void _fill_patterns(Halves *h, TGraph *graph) noexcept nogil:
    cdef Row[8] plain  # By phase, for a path that flips nothing.
    cdef const Row *source
    cdef uint32_t[8] own
    cdef uint32_t eighths
    cdef int phase, kind, lane, values
    _fill_codes(own, graph, KIND_SHIFT, PHASE_SHIFT)
    memset(plain, 0, sizeof(plain))
    for phase in range(8):
        for values in range(8):
            lane = 2 * values
            eighths = phase + (own[_lane_values(lane, phase)] >> PHASE_SHIFT) - (lane >> 3)
            plain[phase].lanes[lane + (eighths >> 1 & 1)] = <int16_t>(1 - <int>(eighths >> 1 & 2))
    for kind in range(KINDS):
        phase = kind >> 3
        source = &plain[phase ^ (kind & 4) * (phase & 1)]  # To flip x0 is also to flip the first half's parity.
        for lane in range(16):
            h.patterns[kind].lanes[lane] = source.lanes[lane] * h.signs[kind & 7].lanes[lane]


cdef inline void _walsh(Row *rows, int count) noexcept nogil:
    """Of 2, 4 or 8 rows. With a constant count it all stays in registers."""
    cdef int k
    for k in range(count // 2):
        butterfly(&rows[2 * k], &rows[2 * k + 1])
    for k in range(count // 4 * 2):
        butterfly(&rows[k + (k & 2)], &rows[k + (k & 2) + 2])
    for k in range(count // 8 * 4):
        butterfly(&rows[k], &rows[k + 4])


cdef inline void _walsh_pass(Row *rows, size_t size, size_t stride, int count) noexcept nogil:
    cdef Row[8] held
    cdef size_t block = 0, first
    cdef int k
    while block < size:
        for first in range(block, block + stride):
            for k in range(count):
                copy_row(&held[k], &rows[first + k * stride])
            _walsh(held, count)
            for k in range(count):
                copy_row(&rows[first + k * stride], &held[k])
        block += count * stride


cdef inline void _transform(Halves *h, size_t size) noexcept nogil:
    """Sum over the first half, whose codes are in place."""
    cdef Row[8] held
    cdef size_t block, stride = 8
    cdef int k
    for block in range(size // 8):
        for k in range(8):
            copy_row(&held[k], &h.patterns[h.codes[8 * block + k] >> KIND_SHIFT])
        _walsh(held, 8)
        for k in range(8):
            copy_row(&h.rows[8 * block + k], &held[k])
    while 8 * stride <= size:
        _walsh_pass(h.rows, size, stride, 8)
        stride *= 8
    if 4 * stride == size:
        _walsh_pass(h.rows, size, stride, 4)
    elif 2 * stride == size:
        _walsh_pass(h.rows, size, stride, 2)


cdef inline Exact _look_up(const Halves *h, const uint32_t *codes, size_t count, int bits) noexcept nogil:
    """Sum over some paths of the second half, as if their phases were even, and then over the lanes."""
    cdef uint16_t[BATCH] row_offsets, factor_offsets
    cdef int32_t[16] totals
    cdef uint32_t last = (1U << bits) - 1, shift = KIND_SHIFT - bits
    cdef size_t k, _batch, size = min(count, <size_t>BATCH)
    cdef Exact value = whole(0)
    for _batch in range(count // size):
        for k in range(size):
            row_offsets[k] = <uint16_t>((codes[k] >> shift & last) * sizeof(Row))
            factor_offsets[k] = <uint16_t>((codes[k] >> KIND_SHIFT) * 2 * sizeof(Row))
        add_products(h.rows, &h.factors[0][0], row_offsets, factor_offsets, size, totals)
        for k in range(16):
            value.parts[k >> 2] += totals[k]
        codes += size
    return value


cdef inline Exact _sum_over_second_half(Halves *h, TGraph *graph, uint32_t flips, int bits) noexcept nogil:
    cdef int start = PHASE_SHIFT - graph.variables, stop = KIND_SHIFT - bits
    cdef size_t count = <size_t>1 << (stop - start - 1)
    h.codes[0] = flips
    _fill_by_parity(h.codes, h.codes + count, graph, start, stop)
    cdef Exact even = _look_up(h, h.codes, count, bits), odd = _look_up(h, h.codes + count, count, bits)
    add_turned(&even, &odd, 1)
    return even


cdef inline uint32_t _as_seen_by_rows(uint32_t flips, int bits) noexcept nogil:
    """To flip x0 is to flip u and the whole first half."""
    return flips ^ (flips >> (PHASE_SHIFT - 1) & 1) * (((1U << bits) - 1) << (KIND_SHIFT - bits))


cdef inline Exact sum_by_halves(Halves *h, TGraph *graph) noexcept nogil:
    """It uses the graph up. For each parity p, ω^{k·p} is (1 + ω^k)/2 + (-1)^p·(1 - ω^k)/2."""
    cdef int x, p, negated, bits = row_bits(graph.variables, graph.parities)
    cdef int first = PHASE_SHIFT - graph.variables, middle = KIND_SHIFT - bits
    cdef uint32_t flips
    cdef Exact value = whole(0), found, before
    _fill_patterns(h, graph)
    _fill_codes(h.codes, graph, middle, KIND_SHIFT)
    _transform(h, <size_t>1 << bits)
    for x in range(first, middle):
        graph.links[x] = _as_seen_by_rows(graph.links[x], bits)
    for negated in range(1 << graph.parities):
        flips = 0
        for p in range(graph.parities):
            flips ^= graph.parity_masks[p] * (negated >> p & 1)
        found = _sum_over_second_half(h, graph, _as_seen_by_rows(flips, bits), bits)
        for p in range(graph.parities):
            before = found
            add_turned(&found, &before, graph.parity_eighths[p] + 4 * (negated >> p & 1))
        add_turned(&value, &found, 0)
    value.exponent = -graph.parities
    return value
