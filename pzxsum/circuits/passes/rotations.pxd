# The non-Clifford rotations of a circuit so far, numbered in order, each about a Pauli of the frame (paulis.pxd).
#
# A rotation is *live* until it has merged into a Clifford gate. A new one can merge with the last live one about the
# same Pauli, which a hash table finds, unless a live one between them anticommutes with it: a *blocker*.
#
# The Paulis are stored by columns, in pages of 64 rotations. Word c of a page has bit c of each of its Paulis, so
# that 64 rotations are tested for the price of one word for each bit that is set in the new Pauli. Few pages are
# read: only those between the earlier rotation and the Pauli's `last_blocker`, and only until a blocker shows.

from cpython.mem cimport PyMem_Free
from libc.stdint cimport int64_t
from libc.string cimport memset

from pzxsum.circuits.passes.paulis cimport Pauli
from pzxsum.machine.memory cimport grown
from pzxsum.machine.words cimport Index, Word, bit, check_index, lowest_bit

cdef enum:
    NONE = -1


cdef struct Rotation:
    Word hash  # Of its Pauli's bits.
    Index weight  # The number of those that are set.
    int turns  # Of its Pauli, which say whether it is that of another rotation or minus that.
    Index place  # Of its operation. NONE for one that only blocks, and is in no bucket.
    Index older  # The next live rotation in its bucket.


cdef struct Rotations:
    Index words  # Of the frame.
    Rotation *items
    Index count, capacity, live_count
    Word *pages  # Each has one word that says which rotations are live, and then 128·words columns.
    Index page_capacity
    Index *buckets  # The newest live rotation for each hash.
    Word bucket_mask


cdef inline size_t page_words(const Rotations *rotations) noexcept:
    return 1 + 128 * <size_t>rotations.words


cdef inline Word *page_of(const Rotations *rotations, Index number) noexcept:
    check_index(number >> 6, rotations.page_capacity)
    return rotations.pages + (number >> 6) * page_words(rotations)


cdef inline void free_rotations(Rotations *rotations) noexcept:
    PyMem_Free(rotations.items)
    PyMem_Free(rotations.pages)
    PyMem_Free(rotations.buckets)


cdef inline Word hash_of(const Pauli *pauli, Index words) noexcept:
    cdef Word mixed = 0
    cdef Index i
    for i in range(2 * words):
        if pauli.bits[i]:
            mixed = (mixed + i) * 0xD6E8FEB86659FD93ULL ^ pauli.bits[i]
            mixed = (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15ULL
            mixed ^= mixed >> 32
    return mixed


cdef inline bint has_bits(const Rotations *rotations, Index number, const Pauli *pauli) noexcept:
    """Whether each bit that is set in the Pauli is set in the rotation's."""
    cdef const Word *columns = page_of(rotations, number) + 1
    cdef Word rest, shared = bit(number)
    cdef int64_t i
    for i in range(2 * rotations.words):
        rest = pauli.bits[i]
        while rest:
            shared &= columns[64 * i + lowest_bit(rest)]
            rest &= rest - 1
    return shared != 0


cdef inline Index *find_last(Rotations *rotations, const Rotation *new, const Pauli *pauli) noexcept:
    """Where the number is kept of the last live rotation about this Pauli. That number may be NONE."""
    cdef Index *link = &rotations.buckets[new.hash & rotations.bucket_mask]
    cdef Rotation *old
    while link[0] != NONE:
        check_index(link[0], rotations.count)
        old = &rotations.items[link[0]]
        if old.hash == new.hash and old.weight == new.weight and has_bits(rotations, link[0], pauli):
            break
        link = &old.older
    return link


cdef inline Word anticommuting(const Word *columns, const Pauli *pauli, int64_t words) noexcept:
    cdef Word rest, odd = 0
    cdef int64_t i, opposite
    for i in range(2 * words):
        rest, opposite = pauli.bits[i], i + words if i < words else i - words
        while rest:
            odd ^= columns[64 * opposite + lowest_bit(rest)]
            rest &= rest - 1
    return odd


cdef inline bint is_blocked(const Rotations *rotations, Index number, Pauli *pauli, int64_t *pages_read) noexcept:
    """Whether a live rotation after this one anticommutes with the Pauli."""
    cdef Index last = min(pauli.last_blocker, rotations.count - 1)
    cdef const Word *page
    cdef Word candidates
    while last > number:
        page = page_of(rotations, last)
        candidates = page[0] & -bit(number) if last >> 6 == number >> 6 else page[0]
        pages_read[0] += 1
        if candidates and candidates & anticommuting(page + 1, pauli, rotations.words):
            pauli.last_blocker = last
            return True
        last = max(number, (last & ~63) - 1)
    pauli.last_blocker = last
    return False


cdef inline int add_rotation(Rotations *rotations, Rotation new, const Pauli *pauli) except -1:
    cdef Index number = rotations.count
    cdef size_t page_size = page_words(rotations) * sizeof(Word)
    cdef Word rest
    cdef int64_t i
    if number == rotations.capacity:
        rotations.items = <Rotation *>grown(rotations.items, &rotations.capacity, number + 1L, sizeof(Rotation))
    if number >> 6 == rotations.page_capacity:
        rotations.pages = <Word *>grown(rotations.pages, &rotations.page_capacity, (number >> 6) + 1, page_size)
    cdef Word *page = page_of(rotations, number)
    if number & 63 == 0:
        memset(page, 0, page_size)
    page[0] |= bit(number)
    for i in range(2 * rotations.words):
        rest = pauli.bits[i]
        while rest:
            page[1 + 64 * i + lowest_bit(rest)] |= bit(number)
            rest &= rest - 1
    if new.place != NONE:
        new.older = rotations.buckets[new.hash & rotations.bucket_mask]
        rotations.buckets[new.hash & rotations.bucket_mask] = number
    rotations.items[number] = new
    rotations.count += 1
    rotations.live_count += 1
    return 0


cdef inline void remove_rotation(Rotations *rotations, Index *link) noexcept:
    """For what `find_last` gave. Dead pages at the end are used again."""
    cdef Index number = link[0]
    link[0] = rotations.items[number].older
    page_of(rotations, number)[0] ^= bit(number)
    rotations.live_count -= 1
    while rotations.count and not page_of(rotations, rotations.count - 1)[0]:
        rotations.count = (rotations.count - 1) & ~63
