# Sets of variables, terms or wires, and affine forms.
#
# A set is a row of bits without its zero words. So a few members cost a few words however large the sum is, and
# many members that are close together are added a word at a time.

cimport cython
from cpython.mem cimport PyMem_Free
from libc.stdint cimport int64_t, uint32_t

from pzxsum.machine.memory cimport grown
from pzxsum.machine.words cimport Index, check_index, highest_bit, lowest_bit, prefetch


cdef enum:
    BLOCK_BITS = 32


cdef struct Block:
    uint32_t bits  # Never zero.
    Index number  # The block holds the members from BLOCK_BITS·number on.


cdef struct Set:  # All zeros is the empty set.
    Block *blocks  # In order of their numbers.
    Index length, capacity
    Index size  # The number of members.


cdef struct Cursor:  # for x in s  is  c = cursor(s); while advance(&c): x = c.at
    const Set *members
    Index next_block
    uint32_t bits  # What is left of the current block.
    Index at


cdef int toggle_block(Set *s, Index place, Index number, uint32_t bits) except -1
cdef int toggle_all(Set *s, const Set *other) except -1
cdef int assign(Set *s, const Set *other) except -1
cdef bint are_equal(const Set *a, const Set *b) noexcept


cdef inline Index block_of(Index x) noexcept:
    return <uint32_t>x // BLOCK_BITS


cdef inline uint32_t bit_of(Index x) noexcept:
    return <uint32_t>1 << (x & (BLOCK_BITS - 1))


cdef inline Index place_of(const Set *s, Index number) noexcept:
    """The first block whose number is no lower."""
    cdef Index half, low = 0, count = s.length
    if not count or s.blocks[count - 1].number <= number:  # Sets mostly grow at the end.
        return count - (count and s.blocks[count - 1].number == number)
    while count > 1:
        half = count // 2
        low += half if s.blocks[low + half - 1].number < number else 0
        count -= half
    return low


cdef inline void prefetch_set(const Set *s) noexcept:
    cdef Index place
    for place in range(0, min(s.length, 128), 8):
        prefetch(&s.blocks[place])


cdef inline bint is_at(const Set *s, Index place, Index x) noexcept:
    return place < s.length and s.blocks[place].number == block_of(x) and s.blocks[place].bits & bit_of(x) != 0


cdef inline bint contains(const Set *s, Index x) noexcept:
    return is_at(s, place_of(s, block_of(x)), x)


cdef inline int toggle_at(Set *s, Index place, Index x) except -1:
    if place == s.length or s.blocks[place].number != block_of(x) or s.blocks[place].bits == bit_of(x):
        return toggle_block(s, place, block_of(x), bit_of(x))
    s.size += -1 if s.blocks[place].bits & bit_of(x) else 1
    s.blocks[place].bits ^= bit_of(x)
    return 0


cdef inline int toggle(Set *s, Index x) except -1:
    return toggle_at(s, place_of(s, block_of(x)), x)


cdef inline int insert(Set *s, Index x) except -1:
    cdef Index place = place_of(s, block_of(x))
    return 0 if is_at(s, place, x) else toggle_at(s, place, x)


cdef inline int discard(Set *s, Index x) except -1:
    cdef Index place = place_of(s, block_of(x))
    return toggle_at(s, place, x) if is_at(s, place, x) else 0


cdef inline Index first(const Set *s) noexcept:
    check_index(0, s.length)
    return BLOCK_BITS * s.blocks[0].number + lowest_bit(s.blocks[0].bits)


cdef inline Index last(const Set *s) noexcept:
    check_index(0, s.length)
    return BLOCK_BITS * s.blocks[s.length - 1].number + highest_bit(s.blocks[s.length - 1].bits)


cdef inline void release(Set *s) noexcept:
    """Become empty, and give the memory back."""
    PyMem_Free(s.blocks)
    s[0] = Set(NULL, 0, 0, 0)


cdef inline Cursor cursor(const Set *s) noexcept:
    return Cursor(s, 0, 0, 0)


cdef inline bint advance(Cursor *c) noexcept:
    if not c.bits:
        if c.next_block >= c.members.length:
            return False
        c.bits, c.at = c.members.blocks[c.next_block].bits, BLOCK_BITS * c.members.blocks[c.next_block].number
        c.next_block += 1
    c.at = (c.at & -BLOCK_BITS) + lowest_bit(c.bits)
    c.bits &= c.bits - 1
    return True


# The sum modulo 2 of some variables and a constant. It is also how a set is held for a while, since it frees itself.
@cython.final
cdef class Form:
    cdef Set variables
    cdef bint constant

    cdef inline int add(self, Form other) except -1:
        self.constant ^= other.constant
        return toggle_all(&self.variables, &other.variables)

    cdef inline Index summands(self) noexcept:
        return self.variables.size + self.constant


cdef Form form_of(const Set *variables, bint constant)
cdef Form literal(Index x, bint constant)


# Numbers that wait for their turn, each at most once.
@cython.final
cdef class Worklist:
    cdef Index *items
    cdef Index length, capacity
    cdef char *is_listed
    cdef Index bound  # The length of `is_listed`.

    cdef int make_room(self, Index x) except -1
    cdef void clear(self) noexcept
    cdef void sort(self) noexcept

    cdef inline int push(self, Index x) except -1:
        if x >= self.bound or self.length == self.capacity:
            self.make_room(x)
        check_index(x, self.bound)
        if not self.is_listed[x]:
            self.is_listed[x], self.items[self.length] = True, x
            self.length += 1
        return 0
