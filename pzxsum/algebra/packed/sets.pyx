"""See sets.pxd."""

cimport cython
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memmove, memset

from pzxsum.machine.words cimport popcount


cdef inline int reserve(Set *s, int64_t length) except -1:
    if length > s.capacity:
        s.blocks = <Block *>grown(s.blocks, &s.capacity, length if s.capacity < 2 else max(length, 8), sizeof(Block))
    return 0


cdef inline void toggle_bits(Set *s, Block *block, uint32_t bits) noexcept:
    s.size += popcount(bits) - 2 * popcount(bits & block.bits)
    block.bits ^= bits


cdef int toggle_block(Set *s, Index place, Index number, uint32_t bits) except -1:
    """`place` is where the block with this number is, or belongs."""
    check_index(place, s.length + 1)
    if place == s.length or s.blocks[place].number != number:
        reserve(s, s.length + 1)
        if place < s.length:
            memmove(s.blocks + place + 1, s.blocks + place, (s.length - place) * sizeof(Block))
        s.blocks[place] = Block(0, number)
        s.length += 1
    toggle_bits(s, &s.blocks[place], bits)
    if not s.blocks[place].bits:
        s.length -= 1
        if place < s.length:
            memmove(s.blocks + place, s.blocks + place + 1, (s.length - place) * sizeof(Block))
    return 0


cdef int merge(Set *s, const Set *other) except -1:
    """Both rows are read from their ends, and the result is written behind what is still to be read."""
    reserve(s, <int64_t>s.length + other.length)
    cdef Index mine = s.length - 1, theirs = other.length - 1, end = s.length + other.length, written = end
    cdef Block block
    while theirs >= 0:
        if mine >= 0 and s.blocks[mine].number >= other.blocks[theirs].number:
            block = s.blocks[mine]
            mine -= 1
        else:
            block = Block(0, other.blocks[theirs].number)
        if block.number == other.blocks[theirs].number:
            toggle_bits(s, &block, other.blocks[theirs].bits)
            theirs -= 1
        if block.bits:
            written -= 1
            s.blocks[written] = block
    memmove(s.blocks + mine + 1, s.blocks + written, (end - written) * sizeof(Block))
    s.length = mine + 1 + end - written
    return 0


cdef int toggle_all(Set *s, const Set *other) except -1:
    """The two are different sets."""
    cdef Index i
    if other.length > 2:
        return merge(s, other)
    for i in range(other.length):
        toggle_block(s, place_of(s, other.blocks[i].number), other.blocks[i].number, other.blocks[i].bits)
    return 0


cdef int assign(Set *s, const Set *other) except -1:
    if other.length:
        reserve(s, other.length)
        memcpy(s.blocks, other.blocks, other.length * sizeof(Block))
    s.length, s.size = other.length, other.size
    return 0


cdef bint are_equal(const Set *a, const Set *b) noexcept:
    cdef Index i
    if a.size != b.size or a.length != b.length:
        return False
    for i in range(a.length):
        if a.blocks[i].bits != b.blocks[i].bits or a.blocks[i].number != b.blocks[i].number:
            return False
    return True


@cython.final
@cython.freelist(32)
cdef class Form:
    def __dealloc__(self):
        release(&self.variables)


cdef Form form_of(const Set *variables, bint constant):
    cdef Form form = Form.__new__(Form)
    assign(&form.variables, variables)
    form.constant = constant
    return form


cdef Form literal(Index x, bint constant):
    cdef Form form = Form.__new__(Form)
    toggle(&form.variables, x)
    form.constant = constant
    return form


cdef int compare(const void *a, const void *b) noexcept nogil:
    return (<const Index *>a)[0] - (<const Index *>b)[0]


@cython.final
cdef class Worklist:
    def __dealloc__(self):
        PyMem_Free(self.items)
        PyMem_Free(self.is_listed)

    cdef int make_room(self, Index x) except -1:
        cdef Index old_bound = self.bound
        if x >= self.bound:
            self.is_listed = <char *>grown(self.is_listed, &self.bound, max(<int64_t>x + 1, 256), 1)
            memset(self.is_listed + old_bound, 0, self.bound - old_bound)
        if self.length == self.capacity:
            self.items = <Index *>grown(self.items, &self.capacity, max(<int64_t>self.length + 1, 64), sizeof(Index))
        return 0

    cdef void clear(self) noexcept:
        cdef Index i
        for i in range(self.length):
            self.is_listed[self.items[i]] = False
        self.length = 0

    cdef void sort(self) noexcept:
        cdef Index x, count = 0
        if self.length < 2:
            return
        if self.length < self.bound // 64:
            qsort(self.items, self.length, sizeof(Index), compare)
            return
        for x in range(self.bound):
            if self.is_listed[x]:
                self.items[count] = x
                count += 1
