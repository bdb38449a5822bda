# cython: boundscheck=True
"""See working.pxd for the data, and working.pyi for the calls that rules of one's own do not need."""

from pzxsum.algebra.packed cimport polynomials
from pzxsum.algebra.packed.angles cimport HALF_PI, PI, is_multiple
from pzxsum.algebra.packed.sets cimport Cursor, advance, assign, cursor, discard, form_of, insert, toggle
from pzxsum.algebra.packed.terms cimport NONE, Key, KeyBuffer, Term, holds

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import is_exact_phase, read_phase, to_angle, to_phase
from pzxsum.algebra.expression import BooleanPolynomial, as_polynomial
from pzxsum.algebra.phase import COMPACT, Census, PhasePolynomial
from pzxsum.algebra.scalar import Scalar, from_polar, inexact
from pzxsum.budget import UNLIMITED
from pzxsum.errors import InputError
from pzxsum.pathsum import assemble

cdef object UNIT_SCALAR = Scalar(1)


cdef class WorkingSum(WorkingPhase):
    """A path sum while it is being rewritten.

    A rule of your own reads it with `is_internal`, `terms_with`, `lone_phase` and `cofactor`, and changes
    it with `substitute`, `drop`, `new_variable`, `add_phase` and `multiply`. The rest may change.
    """

    def __cinit__(self):
        self.factor, self.wire_tables = UNIT_SCALAR, []

    cdef int put_wires(self, list outputs, list inputs) except -1:
        cdef Index position
        for position in range(len(self.wire_tables)):
            index_wire(self, position, False)
        self.wire_tables, self.output_count = outputs + inputs, len(outputs)
        for position in range(len(self.wire_tables)):
            index_wire(self, position, True)
        return 0

    cdef int put_wire(self, Index position, Terms wire) except -1:
        index_wire(self, position, False)
        self.wire_tables[position] = wire
        return index_wire(self, position, True)

    cdef int replace_by_form(self, Index y, Form form) except -1:
        self.put_form(y, form)
        if not self.at(y).wires.size:
            return 0
        cdef Form positions = form_of(&self.at(y).wires, False), change = form_of(&form.variables, form.constant)
        cdef Cursor c = cursor(&positions.variables)
        toggle(&change.variables, y)
        while advance(&c):
            if self.wire_table(c.at).long_count:
                substitute_on_wire(self, c.at, y, polynomials.as_polynomial(form, self.monomials))
            else:
                add_to_affine_wire(self, c.at, change)
        return 0

    cdef int replace_by_polynomial(self, Index y, Terms value) except -1:
        if not value.long_count:
            return self.replace_by_form(y, polynomials.as_form(value))
        self.put_polynomial(y, value)
        cdef Form positions = form_of(&self.at(y).wires, False)
        cdef Cursor c = cursor(&positions.variables)
        while advance(&c):
            substitute_on_wire(self, c.at, y, value)
        return 0

    cdef int drop_variable(self, Index x) except -1:
        if self.at(x).wires.size:
            raise InputError(f"x{self.name(x)} is on a wire, so it cannot be dropped. Check is_internal() first.")
        self.put_form(x, Form.__new__(Form))
        return self.remove_variable(x)

    cdef Terms cofactor_of(self, Index x, double limit):
        if not has_small_cofactor(self, x, limit):
            return None
        cdef Terms expanded, found = polynomials.as_polynomial(form_of(&self.at(x).neighbours, False), self.monomials)
        cdef KeyBuffer rest = KeyBuffer.__new__(KeyBuffer)
        cdef Cursor c = cursor(&self.at(x).monomials)
        cdef Index place = NONE
        while advance(&c):
            rest.multiply(self.monomials.at(c.at).key, Key(NULL, 0), x)
            found.add(rest.view(), PI)
        c = cursor(&self.at(x).products)
        while advance(&c):
            expanded = polynomials.multiplied_out(self.products.at(c.at).key, PI, found)
            while (place := expanded.after(place)) != NONE:
                if holds(expanded.at(place).key, x):
                    rest.multiply(expanded.at(place).key, Key(NULL, 0), x)
                    found.add(rest.view(), PI)
        return found

    def is_internal(self, variable):
        """Whether the variable is absent from the outputs and the inputs."""
        return variable not in self or not self.at(self.slot(variable)).wires.size

    def lone_phase(self, variable):
        """The phase, in units of π, of the term that is this variable alone."""
        return to_phase(self.angle_on([variable]))

    def terms_with(self, variable):
        """The terms of the phase that hold the variable."""
        others, own = self.neighbours(variable), self.angle_on([variable])
        edges = dict.fromkeys(others, frozenset([variable])) | {variable: frozenset(others)}
        local = PhasePolynomial(
            {variable: own} if own else {}, edges, self.monomials_with(variable), self.products_with(variable)
        )
        return assemble(UNIT_SCALAR, (), local).terms

    def cofactor(self, variable, limit=4096):
        """The Q with which the variable x enters the phase as π·x·Q, its lone term aside.

        None if x is in a term with another angle, or if Q may have over `limit` monomials.
        """
        cdef Terms found = self.cofactor_of(self.slot(variable), limit)
        return None if found is None else BooleanPolynomial(self.unpacked_polynomial(found))

    def substitute(self, variable, value):
        """Put a polynomial for the variable everywhere. The variable is still summed over."""
        self.replace_by_polynomial(self.slot(variable), self.packed_polynomial(as_polynomial(value)))

    def drop(self, variable):
        """Set an internal variable to 0 and stop summing over it. The scalar stays as it is."""
        self.drop_variable(self.slot(variable))

    def add_phase(self, phase, *factors):
        """Multiply by e^{iπ·phase} on the paths where all the factors are 1."""
        value = read_phase(phase)
        if not is_exact_phase(value):
            self.factor = inexact(self.factor)
        self.add_polynomials([as_polynomial(factor) for factor in factors], to_angle(value))

    def multiply(self, number):
        """Multiply the scalar."""
        self.factor = number if self.factor is UNIT_SCALAR and type(number) is Scalar else self.factor * number
        self.is_zero |= not self.factor

    def substitute_form(self, variable, form):
        self.replace_by_form(self.slot(variable), self.packed_form(form))

    @property
    def wires(self):
        return [self.unpacked_polynomial(wire) for wire in self.wire_tables]

    def wire(self, position):
        return self.unpacked_polynomial(self.wire_table(checked_position(self, position)))

    def wire_length(self, position):
        return self.wire_table(checked_position(self, position)).size

    def wires_with(self, variable):
        cdef list positions = []
        cdef Cursor c = cursor(&self.at(self.slot(variable)).wires)
        while advance(&c):
            positions.append(c.at)
        return positions

    def set_wires(self, outputs, inputs=()):
        self.put_wires([self.packed_polynomial(w) for w in outputs], [self.packed_polynomial(w) for w in inputs])

    def set_wire(self, position, wire):
        self.put_wire(checked_position(self, position), self.packed_polynomial(wire))

    def name_wire(self, position):
        link, value = self.new_variable(), boolean.variable(self.new_variable())
        self.add_polynomials([boolean.variable(link), self.wire(position) ^ value], self.angles.unpack(PI))
        self.sqrt2_power -= 2
        self.set_wire(position, value)

    @property
    def has_changed(self):
        return self.dirty.length > 0

    def touch_every_variable(self):
        cdef Index x
        for x in range(self.slot_count):
            if self.at(x).is_summed:
                self.dirty.push(x)

    def census(self):
        cdef int64_t ends = 0, own = 0, rotations = 0, toffolis = 0, wire_terms = 0
        cdef Index x, place
        cdef Terms wire
        for x in range(self.slot_count):
            ends += self.at(x).neighbours.size
            own += self.at(x).angle != 0
            rotations += not is_multiple(self.at(x).angle, HALF_PI)
        for place in range(self.monomials.end):
            toffolis += self.monomials.at(place).key.length > 2
        for place in range(self.products.end):
            toffolis += polynomials.factor_count(self.products.at(place).key) > 2
        for wire in self.wire_tables:
            wire_terms += wire.size
        cdef int64_t others = <int64_t>self.monomials.size + self.products.size
        cdef int64_t edges = ends // 2
        return Census(self.variable_count, edges, own + edges + others, rotations + others, toffolis, wire_terms)

    def become(self, WorkingSum other not None):
        cdef Index x, place = NONE
        cdef Term term
        if other is self:
            return
        self.clear_terms()
        while self.slot_count < other.slot_count:
            self.add_variable()
        for x in range(self.slot_count):
            self.at(x).is_summed = x < other.slot_count and other.at(x).is_summed
            if self.at(x).is_summed:
                self.add_own_angle(x, self.angles.taken_from(other.angles, other.at(x).angle))
                assign(&self.at(x).neighbours, &other.at(x).neighbours)
        self.names, self.slots, self.offset = list(other.names), dict(other.slots), other.offset
        self.variable_count, self.constant = other.variable_count, other.constant
        self.factor, self.sqrt2_power, self.is_zero = other.factor, other.sqrt2_power, other.is_zero
        self.wire_tables, self.output_count = [copied(self, wire) for wire in other.wire_tables], other.output_count
        for x in range(len(self.wire_tables)):
            index_wire(self, x, True)
        while (place := other.monomials.after(place)) != NONE:
            term = other.monomials.at(place)[0]
            self.add_keyed_monomial(term.key, self.angles.taken_from(other.angles, term.angle))
        while (place := other.products.after(place)) != NONE:
            term = other.products.at(place)[0]
            self.add_forms(polynomials.read_product(term.key), self.angles.taken_from(other.angles, term.angle))

    def frozen(self):
        wires = [boolean.FALSE] * len(self.wire_tables) if self.is_zero else self.wires
        outputs, inputs = wires[: self.output_count], wires[self.output_count :]
        if self.is_zero:
            return assemble(self.factor * 0, (), PhasePolynomial(), outputs, inputs)
        scalar = self.factor * from_polar(self.sqrt2_power, self.constant)
        return assemble(scalar, self.variable_names(), self.frozen_phase(), outputs, inputs)

    def __reduce__(self):
        """A copy keeps the names that were used up, so that its next variable gets the same one."""
        wires, used = self.wires, [self.name(x) for x in range(self.slot_count)]
        terms = assemble(self.factor, used, self.frozen_phase(), wires[: self.output_count], wires[self.output_count :])
        gone = [name for name in used if name not in self]
        return WorkingSum, (self.expansion,), (terms, gone, self.sqrt2_power, self.constant, self.is_zero)

    def __setstate__(self, state):
        terms, gone, self.sqrt2_power, self.constant, self.is_zero = state
        load_sum(terms, self)
        for name in gone:
            self.forget(name)


cdef Index checked_position(WorkingSum work, object position) except -1:
    return range(len(work.wire_tables))[position]


cdef Terms copied(WorkingSum work, Terms polynomial):
    cdef Terms copy = work.monomials.empty_like()
    polynomials.add_multiple(copy, polynomial, Key(NULL, 0))
    return copy


cdef int index_wire(WorkingSum work, Index position, bint is_held) except -1:
    """Enter the wire among those of each of its variables, or strike it out."""
    cdef Terms wire = work.wire_table(position)
    cdef Index i, x, place
    for place in range(wire.end):
        for i in range(wire.at(place).key.length):
            x = wire.at(place).key.items[i]
            work.dirty.push(x)
            if is_held:
                insert(&work.at(x).wires, position)
            else:
                discard(&work.at(x).wires, position)
    return work.tick(wire.end + 4 * wire.key_total)


cdef int substitute_on_wire(WorkingSum work, Index position, Index y, Terms value) except -1:
    index_wire(work, position, False)
    polynomials.substitute(work.wire_table(position), y, value)
    return index_wire(work, position, True)


cdef int add_to_affine_wire(WorkingSum work, Index position, Form change) except -1:
    cdef Terms wire = work.wire_table(position)
    cdef Cursor c = cursor(&change.variables)
    if change.constant:
        wire.add(Key(NULL, 0), PI)
    while advance(&c):
        wire.add(Key(&c.at, 1), PI)
        toggle(&work.at(c.at).wires, position)
    cdef Index place
    for place in range(wire.end):  # Whether a rule applies to a variable depends on the rest of its wires.
        if wire.at(place).key.length:
            work.dirty.push(wire.at(place).key.items[0])
    work.touch_all(&change.variables)
    return work.tick(wire.end)


cdef bint has_small_cofactor(WorkingSum work, Index x, double limit) noexcept:
    cdef Variable *v = work.at(x)
    cdef double size = <double>v.neighbours.size + v.monomials.size
    cdef Cursor c = cursor(&v.monomials)
    if size + v.products.size > limit:
        return False
    while advance(&c):
        if work.monomials.at(c.at).angle != PI:
            return False
    c = cursor(&v.products)
    while advance(&c):
        size += polynomials.size_multiplied_out(work.products.at(c.at).key, PI)
        if size > limit or work.products.at(c.at).angle != PI:
            return False
    return True


def thaw(ps, expansion=COMPACT, budget=UNLIMITED):
    work = WorkingSum(expansion, budget)
    load_sum(ps, work)
    return work


def load_sum(ps, work):
    for name in ps.variables:
        work.declare(name)
    work.load(ps.phase)
    work.multiply(ps.scalar)
    work.set_wires(ps.outputs, ps.inputs)
