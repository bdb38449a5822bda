# A packed phase as Python sees it: variables by their names, terms as sets, and angles in ticks.
#
# Names rise with the slots, so both give the same order.

from pzxsum.algebra.packed.phase cimport PackedPhase
from pzxsum.algebra.packed.sets cimport Form, Set
from pzxsum.algebra.packed.terms cimport Key, KeyBuffer, Terms
from pzxsum.machine.words cimport Index


cdef class WorkingPhase(PackedPhase):
    cdef list names  # Of the first slots. The name of any later one is the slot plus `offset`.
    cdef dict slots  # Its inverse.
    cdef object offset

    cdef object name(self, Index x)
    cdef Index slot(self, object name) except -1  # Raises unless the variable is summed over.
    cdef list named(self, const Set *variables)

    cdef Form packed_form(self, object form)
    cdef KeyBuffer packed_monomial(self, object monomial)
    cdef Terms packed_polynomial(self, object polynomial)
    cdef frozenset unpacked_form(self, Form form)
    cdef frozenset unpacked_monomial(self, Key key)
    cdef frozenset unpacked_product(self, Key key)
    cdef frozenset unpacked_polynomial(self, Terms polynomial)
