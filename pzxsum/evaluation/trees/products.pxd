# One step of a contraction: result[kept] = Σ_summed a[kept, summed] · b[kept, summed].
#
# Every index has size 2, so it is one bit of an entry's offset. No operand is ever transposed: its entries are
# gathered by their offsets, and the result is written in order, with kept[0] as its lowest bit.

from pzxsum.evaluation.quads cimport Complex, Quad, StopFlag, gather, plus_product, repeated, scatter
from pzxsum.machine.words cimport Index, Word, bit


cdef enum:
    MIN_ROW_BITS = 3  # A tile is multiplied eight rows by two columns at a time.
    TILE_ROW_BITS = 7
    TILE_DEPTH_BITS = 6
    TABLE_SIZE = 128
    TILE_QUADS = 2048  # 128 kB, which stays in the second-level cache.


cdef struct Offsets:
    Word a, b


cdef struct Axis:
    Index index
    Index uses  # How many of the network's tensors with this index have gone into the result.
    Offsets stride  # 0 for an operand that lacks the index.


cdef struct Step:
    Axis *kept
    Axis *summed
    int kept_count, summed_count
    # If there are rows, `kept` starts with so many axes of a alone, and then with all the axes of b alone.
    int row_count, column_count


cdef inline Offsets offsets_of(const Axis *axes, Word values) noexcept nogil:
    """Where the entries are at which axis i has the value of bit i."""
    cdef Offsets found = Offsets(0, 0)
    while values:
        found.a += axes.stride.a * (values & 1)
        found.b += axes.stride.b * (values & 1)
        axes, values = axes + 1, values >> 1
    return found


cdef inline void tabulate(const Axis *axes, int count, Word *in_a, Word *in_b) noexcept nogil:
    cdef Word i
    cdef int axis
    in_a[0] = in_b[0] = 0
    for axis in range(count):
        for i in range(bit(axis)):
            in_a[bit(axis) + i], in_b[bit(axis) + i] = in_a[i] + axes[axis].stride.a, in_b[i] + axes[axis].stride.b


cdef inline void multiply_directly(
    const Step *step, const Complex *a, const Complex *b, Complex *result, StopFlag *stop
) noexcept nogil:
    """For steps that use each entry too few times for a tile to pay."""
    cdef Word[TABLE_SIZE] kept_a, kept_b, summed_a, summed_b
    cdef int width = min(step.kept_count, TILE_ROW_BITS), depth = min(step.summed_count, TILE_DEPTH_BITS)
    cdef Word block, part, i, k
    cdef Offsets outer, inner
    cdef Complex x, y, total
    tabulate(step.kept, width, kept_a, kept_b)
    tabulate(step.summed, depth, summed_a, summed_b)
    for block in range(bit(step.kept_count - width)):
        outer = offsets_of(step.kept + width, block)
        for part in range(bit(step.summed_count - depth)):
            if stop[0]:
                return
            inner = offsets_of(step.summed + depth, part)
            for i in range(bit(width)):
                total = result[i] if part else Complex(0, 0)
                for k in range(bit(depth)):
                    x = a[outer.a + inner.a + kept_a[i] + summed_a[k]]
                    y = b[outer.b + inner.b + kept_b[i] + summed_b[k]]
                    total.real += x.real * y.real - x.imag * y.imag
                    total.imag += x.real * y.imag + x.imag * y.real
                result[i] = total
        result += bit(width)


cdef inline void fill_tile(
    Quad *tile, const Complex *a, const Word *row_offsets, Word rows, const Word *summed_offsets, Word depth
) noexcept nogil:
    """In the order in which `multiply_tile` reads it."""
    cdef Word eighth, k
    for eighth in range(rows // 8):
        for k in range(depth):
            tile[0] = gather(a + summed_offsets[k], row_offsets + 8 * eighth)
            tile[1] = gather(a + summed_offsets[k], row_offsets + 8 * eighth + 4)
            tile += 2


cdef inline void multiply_tile(
    const Quad *tile, Word rows, Word depth, const Complex *columns, Complex *result, bint adds
) noexcept nogil:
    """The tile times two interleaved columns. Its eight sums are held in registers."""
    cdef Word[4] adjacent = [0, 1, 2, 3]
    cdef Word _, k
    cdef Quad low_0, high_0, low_1, high_1, factor
    for _ in range(rows // 8):
        if adds:
            low_0, high_0 = gather(result, adjacent), gather(result + 4, adjacent)
            low_1, high_1 = gather(result + rows, adjacent), gather(result + rows + 4, adjacent)
        else:
            low_0 = high_0 = low_1 = high_1 = repeated(Complex(0, 0))
        for k in range(depth):
            factor = repeated(columns[2 * k])
            low_0, high_0 = plus_product(low_0, tile[0], factor), plus_product(high_0, tile[1], factor)
            factor = repeated(columns[2 * k + 1])
            low_1, high_1 = plus_product(low_1, tile[0], factor), plus_product(high_1, tile[1], factor)
            tile += 2
        scatter(result, adjacent, low_0)
        scatter(result + 4, adjacent, high_0)
        scatter(result + rows, adjacent, low_1)
        scatter(result + rows + 4, adjacent, high_1)
        result += 8


cdef inline void multiply_by_tiles(
    const Step *step, const Complex *a, const Complex *b, Complex *result, Quad *tile, StopFlag *stop
) noexcept nogil:
    """Copy a tile of a to where it stays in the cache, and multiply it by all columns of b."""
    cdef Word[TABLE_SIZE] row_offsets, unused, summed_a, summed_b
    cdef Complex[TABLE_SIZE] columns
    cdef int depth = min(step.summed_count, TILE_DEPTH_BITS), inside = step.row_count + step.column_count
    cdef const Axis *column_axes = step.kept + step.row_count
    cdef Word rows = bit(step.row_count), block, part, pair, k
    cdef const Complex *first
    cdef Offsets outer, inner
    tabulate(step.kept, step.row_count, row_offsets, unused)
    tabulate(step.summed, depth, summed_a, summed_b)
    for block in range(bit(step.kept_count - inside)):
        outer = offsets_of(step.kept + inside, block)
        for part in range(bit(step.summed_count - depth)):
            inner = offsets_of(step.summed + depth, part)
            fill_tile(tile, a + outer.a + inner.a, row_offsets, rows, summed_a, bit(depth))
            for pair in range(bit(step.column_count - 1)):
                if stop[0]:
                    return
                first = b + outer.b + inner.b + offsets_of(column_axes + 1, pair).b
                for k in range(bit(depth)):
                    columns[2 * k], columns[2 * k + 1] = first[summed_b[k]], first[summed_b[k] + column_axes.stride.b]
                multiply_tile(tile, rows, bit(depth), columns, result + 2 * rows * pair, part > 0)
        result += bit(inside)
