# A phase polynomial that changes in place, with an index from each variable to its terms. `algebra.phase` says
# what the kinds of term are.
#
# A variable is a *slot*: its place in `variables`. Slots are handed out in order and never used again. A method that
# raises, as on a timeout, leaves a phase that is safe to touch but has lost its value.

from libc.stdint cimport int64_t

from pzxsum.algebra.packed.angles cimport Angle, AngleTable
from pzxsum.algebra.packed.sets cimport Cursor, Form, Set, Worklist, advance, cursor, toggle
from pzxsum.algebra.packed.terms cimport Key, Terms
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, check_index


cdef struct Variable:
    Angle angle  # Of the term that is this variable alone.
    Set neighbours  # The y with a term π·x·y. Each is listed at both ends.
    Set monomials  # Its places in `monomials`.
    Set products  # Its places in `products`.
    Set wires  # The positions of the wires that hold it, if the phase is that of a sum.
    bint is_summed  # False once it has been removed.


cdef class PackedPhase:
    cdef Variable *variables  # Moves when a variable is added.
    cdef Index slot_count, capacity
    cdef readonly Index variable_count
    cdef Angle constant_angle
    cdef Terms monomials  # Of degree 2, with angles below π, and of higher degree.
    cdef Terms products  # Left unexpanded. A parity is a product of one factor.
    cdef AngleTable angles
    cdef Worklist dirty  # The variables whose terms have changed since rules last looked at them.
    # Up to how many monomials a new product is multiplied out, for the angle π and for others.
    cdef double sign_limit, phase_limit
    cdef Clock clock
    cdef int64_t work_until_audit
    cdef readonly int64_t steps_left  # A limit on the terms to add. Unlike the clock's, it is the same in each run.

    cdef Index add_variable(self) except -1
    cdef int remove_variable(self, Index x) except -1  # For one that only its own angle mentions.
    cdef int clear_terms(self) except -1
    cdef double memory(self) noexcept
    cdef int audit(self) except -1  # Raises if the phase has outgrown the budget.

    cdef int add_constant(self, Angle angle) except -1
    cdef int add_own_angle(self, Index x, Angle angle) except -1
    cdef int add_keyed_monomial(self, Key key, Angle angle) except -1
    cdef int add_table(self, Terms terms) except -1
    cdef int add_form(self, Form form, Angle angle) except -1  # angle·[form]
    cdef int add_form_pair(self, Form left, Form right) except -1  # π·[left]·[right]
    cdef int add_forms(self, list factors, Angle angle) except -1  # angle·Π[factor]
    cdef int add_tables(self, list tables, Angle angle) except -1  # The same for any Boolean polynomials.

    cdef int remove_monomial(self, Index place) except -1
    cdef int remove_product(self, Index place) except -1
    cdef Form take_neighbours(self, Index x)

    # Put a value, which may hold y itself, for y. A polynomial multiplies terms out, so bound the growth first.
    cdef int put_form(self, Index y, Form form) except -1
    cdef int put_polynomial(self, Index y, Terms value) except -1

    cdef inline Variable *at(self, Index x) noexcept:
        check_index(x, self.slot_count)
        return &self.variables[x]

    cdef inline int toggle_edge(self, Index x, Index y) except -1:
        toggle(&self.at(x).neighbours, y)
        return toggle(&self.at(y).neighbours, x)

    cdef inline int touch_all(self, const Set *variables) except -1:
        cdef Cursor c = cursor(variables)
        while advance(&c):
            self.dirty.push(c.at)
        return 0

    cdef inline int tick(self, int64_t work) except -1:
        """As `Clock.tick`, for work that may take memory too."""
        self.work_until_audit -= work
        if self.work_until_audit < 0:
            self.audit()
        return self.clock.tick(work)
