# A sum whose quadratic part is too dense for sets, held in bit matrices; see bit_sum.pxd.
#
# Its forms are numbered from 0. The methods are called through the class, so that they run in the build that suits
# the processor.

from pzxsum.algebra.packed.sets cimport Form, Set
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, Word
from pzxsum.rewriting.clifford.bit_sum cimport WideSum
from pzxsum.rewriting.working cimport WorkingSum


cdef class DenseSum:
    cdef WideSum bits
    cdef Word *storage
    cdef Word *left  # Room for a row each.
    cdef Word *right
    cdef Clock clock
    cdef Index update_work  # Of adding a term on two forms, for the clock.

    cdef Index add_form(self) except -1  # A further form, which is 0.

    # Gates, on forms as wires.
    cdef int fresh(self, Index r) except -1  # The form becomes a new variable.
    cdef int hadamard(self, Index r) except -1
    cdef void flip(self, Index r) noexcept
    cdef void add(self, Index source, Index target) noexcept
    cdef int turn(self, Index r, int quarter_turns) except -1
    cdef int sign(self, Index r, Index other) except -1
    cdef int project(self, Index r, bint value) except -1

    cdef int take_from(self, WorkingSum work, list forms) except -1
    cdef list move_into(self, WorkingSum work, Index first_form)
