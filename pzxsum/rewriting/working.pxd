# The one mutable sum, which built-in rules and users' rules both match on and change.
#
# Its value is factor · √2^sqrt2_power · Σ e^{i·phase} |outputs⟩⟨inputs|, or 0 if `is_zero`.

from libc.stdint cimport int64_t

from pzxsum.algebra.packed.phase cimport Variable
from pzxsum.algebra.packed.sets cimport Form
from pzxsum.algebra.packed.terms cimport Terms
from pzxsum.algebra.working_phase cimport WorkingPhase
from pzxsum.machine.words cimport Index


cdef class WorkingSum(WorkingPhase):
    cdef public object factor
    cdef public int64_t sqrt2_power
    cdef public bint is_zero
    cdef public object rng  # Set in a seeded run, for rules that have a choice.
    cdef list wire_tables  # A Boolean polynomial for each output, then for each input.
    cdef readonly Index output_count

    cdef int put_wires(self, list outputs, list inputs) except -1
    cdef int put_wire(self, Index position, Terms wire) except -1
    # Substitutions in the phase and on the wires.
    cdef int replace_by_form(self, Index y, Form form) except -1
    cdef int replace_by_polynomial(self, Index y, Terms value) except -1
    cdef int drop_variable(self, Index x) except -1  # Set it to 0, and stop summing over it.
    cdef Terms cofactor_of(self, Index x, double limit)

    cdef inline Terms wire_table(self, Index position):
        return <Terms>self.wire_tables[position]


cdef inline bint is_quadratic(const Variable *v) noexcept:
    """Whether it is internal and, its own angle aside, only in terms π·x·y."""
    return not (v.monomials.size or v.products.size or v.wires.size)
