"""See terms.pxd."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memcpy, memset

from pzxsum.machine.words cimport Word, prefetch

cdef enum:
    UNCHECKED_TERMS = 1024
    BUCKETS_PER_TERM = 4
    ALLOCATION_BYTES = 16


cdef inline uint32_t hash_of(Key key) noexcept:
    cdef Word mixed = key.length
    cdef Index i
    for i in range(key.length):
        mixed = (mixed + <Word>key.items[i]) * 0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 29
    return <uint32_t>mixed


cdef inline bint same_key(Key a, Key b) noexcept:
    cdef Index i
    if a.length != b.length:
        return False
    for i in range(a.length):
        if a.items[i] != b.items[i]:
            return False
    return True


cdef inline Index *bucket(Terms terms, uint32_t hash) noexcept:
    return &terms.buckets[hash & <uint32_t>(terms.bucket_count - 1)]


cdef inline void link(Terms terms, Index place) noexcept:
    cdef Index *first = bucket(terms, terms.at(place).hash)
    terms.at(place).next, first[0] = first[0], place


cdef inline void unlink(Terms terms, Index place) noexcept:
    cdef Index *before = bucket(terms, terms.at(place).hash)
    while before[0] != place:
        before = &terms.at(before[0]).next
    before[0] = terms.at(place).next


cdef int enlarge(Terms terms) except -1:
    """Called when every place is in use."""
    cdef Index place
    if terms.size >= UNCHECKED_TERMS:
        terms.clock.budget.require_memory(2 * terms.memory(), "Holding the terms of this sum")
    cdef int64_t wanted = max(4, 2 * <int64_t>terms.size)
    terms.buckets = <Index *>grown(terms.buckets, &terms.bucket_count, BUCKETS_PER_TERM * wanted, sizeof(Index))
    memset(terms.buckets, NONE, terms.bucket_count * sizeof(Index))
    for place in range(terms.end):
        link(terms, place)
    terms.places = <Term *>grown(terms.places, &terms.capacity, wanted, sizeof(Term))
    return 0


@cython.final
@cython.no_gc
cdef class Terms:
    def __dealloc__(self):
        cdef Index place
        for place in range(self.end):
            PyMem_Free(<void *>self.places[place].key.items)
        PyMem_Free(self.places)
        PyMem_Free(self.buckets)

    cdef Index find(self, Key key) noexcept:
        if not self.size:
            return NONE
        cdef uint32_t hash = hash_of(key)
        cdef Index place = bucket(self, hash)[0]
        while place != NONE and not (self.at(place).hash == hash and same_key(self.at(place).key, key)):
            place = self.at(place).next
        return place

    cdef void prefetch_bucket(self, Key key) noexcept:
        prefetch(bucket(self, hash_of(key)))

    cdef Index insert(self, Key key, Angle angle) except -1:
        cdef Index i, place
        if self.size == self.capacity:
            enlarge(self)
        cdef Index *items = <Index *>PyMem_Malloc(key.length * sizeof(Index))
        if items == NULL:
            raise MemoryError
        for i in range(key.length):
            items[i] = key.items[i]
        if self.free == NONE:
            place, self.end = self.end, self.end + 1
        else:
            place, self.free = self.free, self.at(self.free).next
        self.at(place)[0] = Term(Key(items, key.length), angle, hash_of(key), NONE)
        link(self, place)
        self.size += 1
        self.long_count += key.length > 1
        self.key_total += key.length
        return place

    cdef void remove(self, Index place) noexcept:
        cdef Term *term = self.at(place)
        unlink(self, place)
        self.size -= 1
        self.long_count -= term.key.length > 1
        self.key_total -= term.key.length
        PyMem_Free(<void *>term.key.items)
        term[0], self.free = Term(Key(NULL, 0), 0, 0, self.free), place

    cdef void rekey(self, Index place, Key key) noexcept:
        unlink(self, place)
        memcpy(<Index *>self.at(place).key.items, key.items, key.length * sizeof(Index))
        self.at(place).hash = hash_of(key)
        link(self, place)

    cdef int add(self, Key key, Angle angle) except -1:
        self.clock.tick(8 + key.length)
        cdef Index place = self.find(key)
        if place == NONE:
            if angle:
                self.insert(key, angle)
            return 0
        angle = self.angles.add(self.at(place).angle, angle)
        if angle:
            self.at(place).angle = angle
        else:
            self.remove(place)
        return 0

    cdef Terms empty_like(self):
        return new_terms(self.angles, self.clock)

    cdef double memory(self) noexcept:
        cdef double places = <double>self.capacity * (sizeof(Term) + BUCKETS_PER_TERM * sizeof(Index))
        return places + <double>self.size * ALLOCATION_BYTES + <double>self.key_total * sizeof(Index)


cdef Terms new_terms(AngleTable angles, Clock clock):
    cdef Terms terms = Terms.__new__(Terms)
    terms.angles, terms.clock, terms.free = angles, clock, NONE
    return terms


@cython.final
@cython.freelist(8)
cdef class KeyBuffer:
    def __dealloc__(self):
        PyMem_Free(self.items)

    cdef int multiply(self, Key a, Key b, Index left_out) except -1:
        cdef Index x, i = 0, j = 0
        self.length = 0
        while i < a.length or j < b.length:
            x = a.items[i] if j == b.length or (i < a.length and a.items[i] <= b.items[j]) else b.items[j]
            i += i < a.length and a.items[i] == x
            j += j < b.length and b.items[j] == x
            if x != left_out:
                self.push(x)
        return 0
