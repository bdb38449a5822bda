"""See blocks.pxd."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.math cimport cos, sin, sqrt
from libc.stdint cimport uint16_t

from pzxsum.machine.words cimport bit, check_index

from pzxsum.algebra.numbers import rounding

cdef double PRODUCT_ROUNDING = rounding.PRODUCT_ROUNDING
cdef double PURITY_ROUNDING = 1e-13

cdef enum:
    MAX_WIRES = 6  # Of an operator.
    MAX_PART_LEGS = 4


cdef struct Cut:
    # A tensor as a matrix: entry (r, c) is at rows[r] + columns[c].
    int row_count, column_count
    uint16_t rows[1 << MAX_WIRES]
    uint16_t columns[1 << (MAX_LEGS - 1)]


@cython.final
@cython.freelist(16)
cdef class Block:
    def __dealloc__(self):
        PyMem_Free(self.entries)

    cdef Word bit_of(self, Index number) noexcept:
        cdef int i
        for i in range(self.leg_count):
            if self.legs[i].number == number:
                return self.legs[i].bit
        return 0

    cdef void move_to_front(self, Index number) noexcept:
        cdef int i
        cdef Leg carried = self.legs[0]
        for i in range(1, self.leg_count):
            if carried.number == number:
                break
            self.legs[i], carried = carried, self.legs[i]
        self.legs[0] = carried

    cdef Leg first_leg(self, int side) noexcept:
        cdef int i = 0
        while i < self.leg_count - 1 and self.legs[i].number & 1 != side:
            i += 1
        return self.legs[i]

    cdef Block beside(self, Block other):
        """The tensor product, as a new block."""
        cdef Block both = with_room(self.leg_count + other.leg_count)
        cdef Word i, j
        cdef int k
        both.legs = self.legs
        for k in range(other.leg_count):
            both.legs[self.leg_count + k] = Leg(other.legs[k].number, other.legs[k].bit << self.leg_count)
        for j in range(other.length()):
            for i in range(self.length()):
                both.entries[(j << self.leg_count) + i] = times(self.entries[i], other.entries[j])
        return both


@cython.final
@cython.freelist(8)
cdef class Factors:
    pass


cdef Block with_room(int count):
    cdef Block block = Block.__new__(Block)
    if count > MAX_LEGS:
        raise ValueError(f"A block cannot have {count} legs")
    block.leg_count, block.entries = count, <Complex *>PyMem_Calloc(bit(count), sizeof(Complex))
    if block.entries == NULL:
        raise MemoryError
    return block


cdef Block new_block(const Index *numbers, int count):
    cdef Block block = with_room(count)
    cdef int i
    for i in range(count):
        block.legs[i] = Leg(numbers[i], bit(i))
    return block


cdef Block identity(Index row_wire, Index column_wire):
    cdef Index[2] numbers = [2 * row_wire + ROW, 2 * column_wire + COLUMN]
    cdef Block block = new_block(numbers, 2)
    block.entries[0] = block.entries[3] = Complex(1, 0)
    return block


cdef inline int doubled(uint16_t *offsets, int count, Word step) noexcept:
    cdef int i
    for i in range(count):
        offsets[count + i] = offsets[i] + <uint16_t>step
    return 2 * count


cdef int cut_at(Cut *cut, Block block, const Index *numbers, int count, Index *others) noexcept:
    """With these legs, of which there is at least one, for rows. Lists the other legs, and returns their number."""
    cdef int i, other_count = 0
    cdef Word chosen = 0
    check_index(count - 1, MAX_WIRES)
    cut.row_count = cut.column_count = 1
    cut.rows[0] = cut.columns[0] = 0
    for i in range(count):
        chosen |= block.bit_of(numbers[i])
        cut.row_count = doubled(cut.rows, cut.row_count, block.bit_of(numbers[i]))
    for i in range(block.leg_count):
        if not block.legs[i].bit & chosen:
            cut.column_count = doubled(cut.columns, cut.column_count, block.legs[i].bit)
            others[other_count] = block.legs[i].number
            other_count += 1
    return other_count


cdef inline Complex row_product(const Complex *entries, const Cut *cut, int left, int right) noexcept:
    """One row times the conjugate of another."""
    cdef Complex total = Complex(0, 0)
    cdef const Complex *a = entries + cut.rows[left]
    cdef const Complex *b = entries + cut.rows[right]
    cdef int c
    for c in range(cut.column_count):
        add_product(&total, a[cut.columns[c]], conjugate(b[cut.columns[c]]))
    return total


cdef void find_column(const Complex *entries, const Cut *cut, double squared_norm, Complex *column) noexcept:
    """The vector that all columns are multiples of, if the matrix has rank 1."""
    cdef int r, longest = 0
    cdef double size, largest = 0, total = 0
    for r in range(cut.row_count):
        size = row_product(entries, cut, r, r).re
        if size > largest:
            longest, largest = r, size
    for r in range(cut.row_count):
        column[r] = row_product(entries, cut, r, longest)
        total += squared(column[r])
    size = sqrt(squared_norm / total) if total > 0 else 0
    for r in range(cut.row_count):
        column[r] = Complex(column[r].re * size, column[r].im * size)


cdef Factors factorised(Block block, const Index *numbers, int count, double squared_norm):
    """As nearly as it goes, into a part with these legs and this norm, and the rest."""
    cdef Cut cut
    cdef Index others[MAX_LEGS]
    cdef Factors found = Factors.__new__(Factors)
    found.part = new_block(numbers, count)
    found.rest = new_block(others, cut_at(&cut, block, numbers, count, others))
    cdef Complex *part = found.part.entries
    cdef const Complex *column
    cdef Complex along
    cdef double missed = 0, kept = 0
    cdef int r, c
    find_column(block.entries, &cut, squared_norm, part)
    for c in range(cut.column_count):
        along, column = Complex(0, 0), block.entries + cut.columns[c]
        for r in range(cut.row_count):
            add_product(&along, conjugate(part[r]), column[cut.rows[r]])
        along = Complex(along.re / squared_norm, along.im / squared_norm)
        found.rest.entries[c] = along
        kept += squared(along)
        for r in range(cut.row_count):
            missed += squared_distance(column[cut.rows[r]], times(part[r], along))
    found.error = sqrt(missed) + PRODUCT_ROUNDING * sqrt(kept * squared_norm)
    return found


# A product state in general position. Its first 2^n entries are one on n wires.
cdef Complex PROBE[1 << MAX_WIRES]


cdef void fill_probe() noexcept:
    cdef int wire, i
    cdef double slope, radians
    PROBE[0] = Complex(1, 0)
    for wire in range(MAX_WIRES):
        slope, radians = 0.55 + wire / 6.0, 0.58 + wire / 4.4
        for i in range(1 << wire):
            PROBE[(1 << wire) + i] = times(PROBE[i], Complex(slope * cos(radians), slope * sin(radians)))


fill_probe()


cdef Block probed(Block block, const Index *rows, int count):
    """What an operator makes of the probe, with length 1."""
    cdef Cut cut
    cdef Index others[MAX_LEGS]
    cdef Block state = new_block(rows, count)
    cdef Complex entry
    cdef double total = 0
    cdef int r, c
    cut_at(&cut, block, rows, count, others)
    for r in range(cut.row_count):
        entry = Complex(0, 0)
        for c in range(cut.column_count):
            add_product(&entry, block.entries[cut.rows[r] + cut.columns[c]], PROBE[c])
        state.entries[r] = entry
        total += squared(entry)
    for r in range(cut.row_count):
        state.entries[r] = times(state.entries[r], Complex(1 / sqrt(total), 0))
    return state


cdef double purity(Block state, const Index *numbers, int count) noexcept:
    cdef Cut cut
    cdef Index others[MAX_LEGS]
    cdef double total = 0
    cdef int left, right
    cut_at(&cut, state, numbers, count, others)
    for left in range(cut.row_count):
        for right in range(left + 1):
            total += (1 if left == right else 2) * squared(row_product(state.entries, &cut, left, right))
    return total


cdef int subsets(const Index *numbers, int count, int size, Index *listed) noexcept:
    """List those of one or two, end to end, and return how many there are."""
    cdef int i, j, found = 0
    for i in range(count):
        for j in range(i + 1, count if size == 2 else i + 2):
            listed[size * found] = numbers[i]
            if size == 2:
                listed[2 * found + 1] = numbers[j]
            found += 1
    return found


cdef Factors split_off(Block block, const Index *rows, int size, const Index *columns, double threshold):
    """With these one or two rows, and whichever columns go with them."""
    cdef Index choices[MAX_WIRES * (MAX_WIRES - 1)]
    cdef Index numbers[MAX_PART_LEGS]
    cdef Factors found
    cdef int choice, i
    for choice in range(subsets(columns, block.leg_count // 2, size, choices)):
        for i in range(size):
            numbers[i], numbers[size + i] = rows[i], choices[size * choice + i]
        found = factorised(block, numbers, 2 * size, 1 << size)
        if found.error <= threshold + 2 * PRODUCT_ROUNDING * sqrt(1 << block.leg_count // 2):
            return found
    return None


cdef Factors split(Block block, double threshold):
    """A unitary as one on one or two wires beside the rest, if that is off by about `threshold` at most.

    A factor leaves its outputs unentangled with the rest, which one product state is enough to test.
    """
    cdef Index sides[2][MAX_WIRES]
    cdef Index choices[MAX_WIRES * (MAX_WIRES - 1)]
    cdef int[2] counts = [0, 0]
    cdef int i, size, side, wires = block.leg_count // 2
    if wires < 2:
        return None
    for i in range(block.leg_count):
        side = block.legs[i].number & 1
        check_index(counts[side], wires)
        sides[side][counts[side]] = block.legs[i].number
        counts[side] += 1
    cdef Block state = probed(block, sides[ROW], wires)
    for size in range(1, min(2, wires // 2) + 1):
        for i in range(subsets(sides[ROW], wires, size, choices)):
            if 1 - purity(state, &choices[size * i], size) <= PURITY_ROUNDING + 4 * threshold * threshold:
                found = split_off(block, &choices[size * i], size, sides[COLUMN], threshold)
                if found is not None:
                    return found
    return None
