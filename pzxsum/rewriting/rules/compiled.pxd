# What the loop calls. A `Rule` whose matcher and applier are the methods `match` and `apply` of a `CompiledRule` is
# run through `find` and `take`, with no Python in between. Any other is wrapped so that it looks the same.

cimport cython

from pzxsum.machine.words cimport Index
from pzxsum.rewriting.working cimport WorkingSum


@cython.final
cdef class Step:  # A `Match`, in slots.
    cdef Index x  # Where the rule applies.
    cdef Index y  # A second variable, or NONE.
    cdef object data  # A `Form`, a Boolean polynomial, or whatever else saves the applier a search.


cdef Step step_at(Index x, Index y, object data)


cdef class CompiledRule:
    cdef tuple arguments

    cdef Step find(self, WorkingSum work, Index x)  # None if the rule does not apply.
    cdef int take(self, WorkingSum work, Step step) except -1
    cdef object as_match(self, WorkingSum work, Step step)
    cdef Step as_step(self, WorkingSum work, object match)


cdef CompiledRule compiled(object rule)
