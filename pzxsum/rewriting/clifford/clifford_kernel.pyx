"""See clifford_kernel.pxd."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free

from pzxsum.algebra.packed.angles cimport HALF_PI, QUARTER_PI, Angle
from pzxsum.algebra.packed.sets cimport Cursor, advance, cursor, toggle
from pzxsum.machine.words cimport bit, lowest_bit
from pzxsum.rewriting.clifford cimport bit_sum
from pzxsum.rewriting.clifford.bit_sum cimport CONSTANT, NO_VARIABLE, edge_word, form_word, read_form

from pzxsum.machine.builds import use_fastest_build


cdef class DenseSum:
    def __cinit__(self, Index variables, Index forms, WorkingSum work not None):
        """With room for so many variables and forms. Where variables are to be made, it must have more of those."""
        cdef size_t words = bit_sum.wide_sum_words(variables, forms), row = bit_sum.row_words(variables)
        work.budget.require_memory(words * sizeof(Word), "Eliminating the Clifford part")
        self.storage = <Word *>PyMem_Calloc(words + 2 * row, sizeof(Word))
        if self.storage == NULL:
            raise MemoryError
        bit_sum.lay_out(&self.bits, self.storage, variables, forms)
        self.bits.form_count, self.left, self.right = 0, self.storage + words, self.storage + words + row
        self.clock, self.update_work = work.clock, min(words // 8, <size_t>1 << 30)

    def __dealloc__(self):
        PyMem_Free(self.storage)

    cdef Index add_form(self) except -1:
        if self.bits.form_count == self.bits.form_room:
            raise IndexError("There is no room for another form.")
        self.bits.form_count += 1
        return self.bits.form_count - 1

    cdef int fresh(self, Index r) except -1:
        return set_form(self, r, new_variable(self))

    cdef int hadamard(self, Index r) except -1:
        cdef Index y = new_variable(self)
        read_form(&self.bits, r, self.left)
        set_form(self, r, y)
        read_form(&self.bits, r, self.right)
        bit_sum.add_sign(&self.bits, self.left, self.right)
        self.bits.factor.power -= 1
        return self.clock.tick(self.update_work)

    cdef void flip(self, Index r) noexcept:
        form_word(&self.bits, r, 0)[0] ^= CONSTANT

    cdef void add(self, Index source, Index target) noexcept:
        cdef Index w
        for w in range(self.bits.words):
            form_word(&self.bits, target, w)[0] ^= form_word(&self.bits, source, w)[0]

    cdef int turn(self, Index r, int quarter_turns) except -1:
        read_form(&self.bits, r, self.left)
        bit_sum.add_turns(&self.bits, self.left, quarter_turns)
        return self.clock.tick(self.update_work)

    cdef int sign(self, Index r, Index other) except -1:
        read_form(&self.bits, r, self.left)
        read_form(&self.bits, other, self.right)
        bit_sum.add_sign(&self.bits, self.left, self.right)
        return self.clock.tick(self.update_work)

    cdef int project(self, Index r, bint value) except -1:
        read_form(&self.bits, r, self.left)
        self.left[0] ^= value
        bit_sum.constrain(&self.bits, self.left)
        return self.clock.tick(self.update_work)

    cdef int take_from(self, WorkingSum work, list forms) except -1:
        """Fill a new dense sum with the Clifford part of a working one, which keeps only its scalar, and with forms."""
        cdef Index x, y, r
        cdef Form form
        cdef bytearray room = bytearray(work.slot_count * sizeof(Index))
        cdef Index *number = <Index *><char *>room
        for x in range(work.slot_count):
            if work.at(x).is_summed:
                number[x] = new_variable(self)
        for x in range(work.slot_count):
            if work.at(x).is_summed:
                y = number[x]
                self.bits.low[y >> 6] |= bit(y) if work.at(x).angle & HALF_PI else 0
                self.bits.high[y >> 6] |= bit(y) if work.at(x).angle & 2 * HALF_PI else 0
                write_row(self, &work.at(x).neighbours, number)
                for r in range(self.bits.words):
                    edge_word(&self.bits, y, r)[0] = self.left[r]
        for form in forms:
            r = self.add_form()
            write_row(self, &form.variables, number)
            self.left[0] |= form.constant
            for x in range(self.bits.words):
                form_word(&self.bits, r, x)[0] = self.left[x]
        work.clear_terms()
        for x in range(work.slot_count):
            if work.at(x).is_summed:
                work.remove_variable(x)
        return 0

    cdef list move_into(self, WorkingSum work, Index first_form):
        """Sum over all that no form sees, add what is left to `work` on new variables, and return the forms.

        The variables are named in the order of the forms, from `first_form` round to the one before it.
        """
        cdef bytearray room = bytearray(64 * self.bits.words * sizeof(Index))
        cdef Index *slots = <Index *><char *>room
        cdef Index i, x
        cdef list kept = []
        eliminate(self, first_form)
        bit_sum.unpin_all(&self.bits)
        for i in range(self.bits.form_count):
            self.clock.tick(self.update_work)
            x = bit_sum.pin(&self.bits, (first_form + i) % self.bits.form_count)
            if x != NO_VARIABLE:
                slots[x] = work.add_variable()
                kept.append(x)
        for x in kept:
            bit_sum.read_neighbours(&self.bits, x, self.left)
            read_row(self, &work.at(slots[x]).neighbours, slots)
            work.add_own_angle(slots[x], <Angle>bit_sum.turns_of(&self.bits, x) * HALF_PI)
            work.tick(work.at(slots[x]).neighbours.size)
        work.add_constant(self.bits.factor.eighths * QUARTER_PI)
        work.sqrt2_power += self.bits.factor.power
        work.is_zero |= self.bits.factor.is_zero
        return [moved_form(self, i, slots) for i in range(self.bits.form_count)]


cdef int eliminate(DenseSum dense, Index first_form) except -1:
    cdef WideSum *s = &dense.bits
    cdef Index i, x
    bit_sum.unpin_all(s)
    for i in range(s.form_count):
        bit_sum.pin(s, (first_form + i) % s.form_count)
        dense.clock.tick(dense.update_work)
    while (x := bit_sum.first_unpinned(s)) != NO_VARIABLE:
        bit_sum.sum_out(s, x)
        dense.clock.tick(dense.update_work)
    return 0


cdef Index free_variable(WideSum *s) noexcept:
    cdef Index w
    cdef Word free
    for w in range(s.words):
        free = ~(s.alive[w] | (CONSTANT if w == 0 else 0))
        if free:
            return 64 * w + lowest_bit(free)
    return NO_VARIABLE


cdef Index new_variable(DenseSum dense) except -1:
    """If none is free, room is made by summing out. That leaves at most one variable for each form."""
    if free_variable(&dense.bits) == NO_VARIABLE:
        eliminate(dense, 0)
    cdef Index x = free_variable(&dense.bits)
    if x == NO_VARIABLE:
        raise IndexError("There is no room for another variable.")
    dense.bits.alive[x >> 6] |= bit(x)
    return x


cdef int set_form(DenseSum dense, Index r, Index x) except -1:
    cdef Index w
    for w in range(dense.bits.words):
        form_word(&dense.bits, r, w)[0] = bit(x) if w == x >> 6 else 0
    return 0


cdef int write_row(DenseSum dense, const Set *members, const Index *number) except -1:
    """Into `left`."""
    cdef Cursor c = cursor(members)
    cdef Index w
    for w in range(dense.bits.words):
        dense.left[w] = 0
    while advance(&c):
        dense.left[number[c.at] >> 6] |= bit(number[c.at])
    return dense.clock.tick(members.size + dense.bits.words)


cdef int read_row(DenseSum dense, Set *members, const Index *slots) except -1:
    """From `left`, without the constant."""
    cdef Index w
    cdef Word rest
    for w in range(dense.bits.words):
        rest = dense.left[w] & ~(CONSTANT if w == 0 else 0)
        while rest:
            toggle(members, slots[64 * w + lowest_bit(rest)])
            rest &= rest - 1
    return 0


cdef Form moved_form(DenseSum dense, Index r, const Index *slots):
    cdef Form form = Form.__new__(Form)
    read_form(&dense.bits, r, dense.left)
    read_row(dense, &form.variables, slots)
    form.constant = dense.left[0] & CONSTANT
    dense.clock.tick(form.variables.size + dense.bits.words)
    return form


use_fastest_build(globals())
