# Sets of variables, terms or wires, and affine forms.
#
# A set is a row of bits without its zero words. So a few members cost a few words however large the sum is, and
# many members that are close together are added a word at a time.

cimport cython
from cpython.mem cimport PyMem_Free
from libc.stdint cimport int64_t

from pzxsum.machine.memory cimport grown
from pzxsum.machine.words cimport Index, Word, bit, check_index, highest_bit, lowest_bit


cdef struct Block:
    Word bits  # Never zero.
    Index number  # The block holds the members from 64·number on.


cdef struct Set:  # All zeros is the empty set.
    Block *blocks  # In order of their numbers.
    Index length, capacity
    Index size  # The number of members.


cdef struct Cursor:  # for x in s  is  c = cursor(s); while advance(&c): x = c.at
    const Set *members
    Index next_block
    Word bits  # What is left of the current block.
    Index at


cdef int toggle_block(Set *s, Index place, Index number, Word bits) except -1
cdef int toggle_all(Set *s, const Set *other) except -1
cdef int assign(Set *s, const Set *other) except -1
cdef bint are_equal(const Set *a, const Set *b) noexcept


cdef inline Index place_of(const Set *s, Index number) noexcept:
    """The first block whose number is no lower."""
    cdef Index middle, low = 0, high = s.length
    while high - low > 4:
        middle = low + (high - low) // 2
        if s.blocks[middle].number < number:
            low = middle + 1
        else:
            high = middle
    while low < high and s.blocks[low].number < number:
        low += 1
    return low


cdef inline bint contains(const Set *s, Index x) noexcept:
    cdef Index place = place_of(s, x >> 6)
    return place < s.length and s.blocks[place].number == x >> 6 and s.blocks[place].bits & bit(x) != 0


cdef inline int toggle(Set *s, Index x) except -1:
    cdef Index place = place_of(s, x >> 6)
    if place == s.length or s.blocks[place].number != x >> 6 or s.blocks[place].bits == bit(x):
        return toggle_block(s, place, x >> 6, bit(x))
    s.size += 1 - 2 * <Index>(s.blocks[place].bits >> (x & 63) & 1)
    s.blocks[place].bits ^= bit(x)
    return 0


cdef inline int insert(Set *s, Index x) except -1:
    return 0 if contains(s, x) else toggle(s, x)


cdef inline int discard(Set *s, Index x) except -1:
    return toggle(s, x) if contains(s, x) else 0


cdef inline Index first(const Set *s) noexcept:
    check_index(0, s.length)
    return 64 * s.blocks[0].number + lowest_bit(s.blocks[0].bits)


cdef inline Index last(const Set *s) noexcept:
    check_index(0, s.length)
    return 64 * s.blocks[s.length - 1].number + highest_bit(s.blocks[s.length - 1].bits)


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
        c.bits, c.at = c.members.blocks[c.next_block].bits, 64 * c.members.blocks[c.next_block].number
        c.next_block += 1
    c.at = (c.at & ~63) + lowest_bit(c.bits)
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
