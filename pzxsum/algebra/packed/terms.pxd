# A hash table from keys, which are short arrays of numbers, to angles that are not zero.
#
# With the variables of a monomial as its key, in order, a table is a polynomial. A Boolean polynomial is one
# whose angles are all π, so that adding a monomial twice removes it.

cimport cython
from libc.stdint cimport int64_t, uint32_t

from pzxsum.algebra.packed.angles cimport Angle, AngleTable
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.memory cimport grown
from pzxsum.machine.words cimport Index, check_index


cdef enum:
    NONE = -1  # No term, or no variable.


cdef struct Key:  # A view. That of a term lasts until the term is removed.
    const Index *items
    Index length


cdef struct Term:
    Key key
    Angle angle  # 0 marks a free place.
    uint32_t hash
    Index next  # In its bucket, or among the free places.


@cython.final
cdef class Terms:
    cdef Term *places  # A term keeps its place, which serves as its number.
    cdef Index end, capacity  # No place from `end` on has been used.
    cdef Index free
    cdef Index *buckets
    cdef Index bucket_count  # A power of two, or 0.
    cdef Index size
    cdef Index long_count  # The terms with a key longer than 1. A polynomial without any is affine.
    cdef int64_t key_total  # The length of all keys.
    cdef AngleTable angles
    cdef Clock clock

    cdef Index find(self, Key key) noexcept
    cdef void prefetch_bucket(self, Key key) noexcept
    cdef Index insert(self, Key key, Angle angle) except -1  # For a key that is absent.
    cdef void remove(self, Index place) noexcept
    cdef void rekey(self, Index place, Key key) noexcept  # To an absent key of the same length.
    cdef int add(self, Key key, Angle angle) except -1
    cdef Terms empty_like(self)
    cdef double memory(self) noexcept

    cdef inline Term *at(self, Index place) noexcept:
        check_index(place, self.end)
        return &self.places[place]

    cdef inline Index after(self, Index place) noexcept:
        """The next place in use, or NONE. `after(NONE)` is the first."""
        place += 1
        while place < self.end and not self.places[place].angle:
            place += 1
        return place if place < self.end else NONE

    cdef inline Angle angle_of(self, Key key) noexcept:
        cdef Index place = self.find(key)
        return 0 if place == NONE else self.places[place].angle


cdef Terms new_terms(AngleTable angles, Clock clock)


cdef inline bint holds(Key key, Index x) noexcept:
    cdef Index i
    for i in range(key.length):
        if key.items[i] == x:
            return True
    return False


# Room in which to put a key together. Each call ends the life of the view that the last one gave.
@cython.final
cdef class KeyBuffer:
    cdef Index *items
    cdef Index length, capacity

    cdef int multiply(self, Key a, Key b, Index left_out) except -1  # Becomes the monomial a·b, less one variable.

    cdef inline int push(self, Index item) except -1:
        if self.length == self.capacity:
            self.items = <Index *>grown(self.items, &self.capacity, <int64_t>self.length + 8, sizeof(Index))
        self.items[self.length] = item
        self.length += 1
        return 0

    cdef inline Key view(self) noexcept:
        return Key(self.items, self.length)
