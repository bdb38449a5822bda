# cython: boundscheck=True
"""See working_phase.pxd for the data, and working_phase.pyi for the calls."""

from libc.stdint cimport INT64_MAX

from pzxsum.algebra.packed cimport polynomials
from pzxsum.algebra.packed.angles cimport HALF_PI, PI, Angle, is_multiple
from pzxsum.algebra.packed.phase cimport Variable
from pzxsum.algebra.packed.sets cimport Cursor, advance, contains, cursor, toggle
from pzxsum.algebra.packed.terms cimport NONE, Term

from pzxsum.algebra.boolean import ONE
from pzxsum.algebra.phase import COMPACT, Expansion, PhasePolynomial, TermCounts, support
from pzxsum.budget import UNLIMITED
from pzxsum.errors import InputError

cdef enum:  # What a frozen phase takes, in bytes.
    FROZEN_VARIABLE = 300
    FROZEN_TERM = 500
    FROZEN_MEMBER = 70


cdef class WorkingPhase(PackedPhase):
    def __cinit__(self):
        self.names, self.slots, self.offset = [], {}, 0

    def __init__(self, expansion=COMPACT, budget=UNLIMITED, steps=None):
        self.expansion, self.clock.budget = expansion, budget
        self.steps_left = INT64_MAX if steps is None else min(steps, INT64_MAX)

    cdef object name(self, Index x):
        return self.names[x] if x < len(self.names) else self.offset + x

    cdef Index slot(self, object name) except -1:
        found = self.slots.get(name)
        if found is None and isinstance(name, int) and len(self.names) <= name - self.offset < self.slot_count:
            found = name - self.offset
        elif found is None and not isinstance(name, int) and hasattr(name, "__index__"):
            return self.slot(name.__index__())
        if found is None or not self.at(found).is_summed:
            raise InputError(f"The sum has no variable x{name}. Pick one of its variables.")
        return found

    cdef list named(self, const Set *variables):
        cdef list names = []
        cdef Cursor c = cursor(variables)
        while advance(&c):
            names.append(self.name(c.at))
        return names

    cdef Form packed_form(self, object form):
        cdef Form packed = Form.__new__(Form)
        for name in form:
            if name == ONE:
                packed.constant ^= True
            else:
                toggle(&packed.variables, self.slot(name))
        return packed

    cdef KeyBuffer packed_monomial(self, object monomial):
        cdef KeyBuffer key = KeyBuffer.__new__(KeyBuffer)
        for x in sorted({self.slot(name) for name in monomial}):
            key.push(x)
        return key

    cdef Terms packed_polynomial(self, object polynomial):
        cdef Terms packed = self.monomials.empty_like()
        cdef KeyBuffer key
        for monomial in polynomial:
            key = self.packed_monomial(monomial)
            packed.add(key.view(), PI)
        return packed

    cdef frozenset unpacked_form(self, Form form):
        return frozenset(self.named(&form.variables) + [ONE] * form.constant)

    cdef frozenset unpacked_monomial(self, Key key):
        cdef Index i
        return frozenset([self.name(key.items[i]) for i in range(key.length)])

    cdef frozenset unpacked_product(self, Key key):
        return frozenset([self.unpacked_form(factor) for factor in polynomials.read_product(key)])

    cdef frozenset unpacked_polynomial(self, Terms polynomial):
        cdef list monomials = []
        cdef Index place = NONE
        while (place := polynomial.after(place)) != NONE:
            monomials.append(self.unpacked_monomial(polynomial.at(place).key))
        return frozenset(monomials)

    @property
    def budget(self):
        return self.clock.budget

    @property
    def expansion(self):
        return Expansion(int(self.sign_limit), int(self.phase_limit))

    @expansion.setter
    def expansion(self, expansion):
        self.sign_limit, self.phase_limit = expansion

    @property
    def constant(self):
        return self.angles.unpack(self.constant_angle)

    @constant.setter
    def constant(self, ticks):
        self.constant_angle = self.angles.pack(ticks)

    def check_memory(self):
        self.audit()

    def declare(self, name):
        cdef Index x
        if name < self.offset + self.slot_count:
            raise ValueError(f"x{name} is declared out of order")
        if name > self.offset + self.slot_count:
            for x in range(len(self.names), self.slot_count):
                self.slots[self.offset + x] = x
                self.names.append(self.offset + x)
            self.offset = name - self.slot_count
        self.add_variable()
        return name

    def new_variable(self):
        return self.name(self.add_variable())

    def forget(self, name):
        self.remove_variable(self.slot(name))

    def variable_names(self):
        cdef Index x
        return [self.name(x) for x in range(self.slot_count) if self.at(x).is_summed]

    def __contains__(self, name):
        try:
            return self.slot(name) >= 0
        except InputError:
            return False

    def load(self, phase, names=None, int sign=1):
        def renamed(variables):
            return variables if names is None else [names.get(x, x) for x in variables]

        cdef Index x
        for name, angle in phase.linear.items():
            self.add_linear(name if names is None else names[name], sign * angle)
        for name, others in phase.edges.items():
            x = self.slot(name if names is None else names[name])
            for other in renamed(others):
                toggle(&self.at(x).neighbours, self.slot(other))
            self.dirty.push(x)
            self.tick(16 * len(others))
        for monomial, angle in phase.monomials.items():
            self.add_monomial(renamed(monomial), sign * angle)
        for product, angle in phase.products.items():
            self.add_product([renamed(factor) for factor in product], sign * angle)

    def frozen_phase(self):
        cdef dict linear = {}, edges = {}
        cdef Index x
        self.clock.budget.require_memory(frozen_size(self), "Holding the reduced sum")
        for x in range(self.slot_count):
            if self.at(x).angle:
                linear[self.name(x)] = self.angles.unpack(self.at(x).angle)
            if self.at(x).neighbours.size:
                edges[self.name(x)] = frozenset(self.named(&self.at(x).neighbours))
                self.clock.tick(16 * self.at(x).neighbours.size)
        return PhasePolynomial(linear, edges, self.all_monomials(), self.all_products())

    def add_linear(self, name, ticks):
        self.add_own_angle(self.slot(name), self.angles.pack(ticks))

    def add_monomial(self, monomial, ticks):
        cdef KeyBuffer key = self.packed_monomial(monomial)
        self.add_keyed_monomial(key.view(), self.angles.pack(ticks))

    def add_terms(self, terms):
        for monomial, ticks in terms.items():
            self.add_monomial(monomial, ticks)

    def add_sign(self, left, right):
        self.add_form_pair(self.packed_form(left), self.packed_form(right))

    def add_parity(self, form, ticks):
        self.add_form(self.packed_form(form), self.angles.pack(ticks))

    def add_product(self, factors, ticks):
        self.add_forms([self.packed_form(factor) for factor in factors], self.angles.pack(ticks))

    def add_polynomials(self, factors, ticks):
        self.add_tables([self.packed_polynomial(factor) for factor in factors], self.angles.pack(ticks))

    def substitute_affine(self, name, form):
        self.put_form(self.slot(name), self.packed_form(form))

    def substitute_polynomial(self, name, value):
        self.put_polynomial(self.slot(name), self.packed_polynomial(value))

    def multiply_out(self, is_chosen):
        cdef Index place = NONE
        cdef Term term
        cdef Terms expanded
        while (place := self.products.after(place)) != NONE:
            term = self.products.at(place)[0]
            size = polynomials.size_multiplied_out(term.key, term.angle)
            if is_chosen(polynomials.factor_count(term.key), self.angles.unpack(term.angle), size):
                expanded = polynomials.multiplied_out(term.key, term.angle, self.monomials)
                self.remove_product(place)
                self.add_table(expanded)

    def angle_on(self, monomial):
        cdef KeyBuffer key = self.packed_monomial(monomial)
        if key.length < 2:
            return self.angles.unpack(self.at(key.items[0]).angle if key.length else self.constant_angle)
        cdef bint is_edge = key.length == 2 and contains(&self.at(key.items[0]).neighbours, key.items[1])
        return self.angles.unpack(self.monomials.angle_of(key.view()) + (PI if is_edge else 0))

    def neighbours(self, name):
        return self.named(&self.at(self.slot(name)).neighbours)

    def term_counts(self, name):
        cdef Variable *v = self.at(self.slot(name))
        return TermCounts(not is_multiple(v.angle, HALF_PI), v.neighbours.size, v.monomials.size, v.products.size)

    def monomials_with(self, name):
        return unpacked_terms(self, self.monomials, places_in(&self.at(self.slot(name)).monomials))

    def products_with(self, name):
        return unpacked_terms(self, self.products, places_in(&self.at(self.slot(name)).products))

    def all_monomials(self):
        return unpacked_terms(self, self.monomials, range(self.monomials.end))

    def all_products(self):
        return unpacked_terms(self, self.products, range(self.products.end))

    def pop_monomial(self, monomial):
        cdef KeyBuffer key = self.packed_monomial(monomial)
        cdef Index place = place_in(self.monomials, key, monomial)
        cdef Angle angle = self.monomials.at(place).angle
        self.remove_monomial(place)
        return self.angles.unpack(angle)

    def pop_product(self, product):
        cdef KeyBuffer key = KeyBuffer.__new__(KeyBuffer)
        polynomials.write_product([self.packed_form(factor) for factor in sorted(product, key=max)], key)
        cdef Index place = place_in(self.products, key, product)
        cdef Angle angle = self.products.at(place).angle
        self.remove_product(place)
        return self.angles.unpack(angle)


cdef Index place_in(Terms terms, KeyBuffer key, object term) except -1:
    cdef Index place = terms.find(key.view())
    if place == NONE:
        raise KeyError(term)
    return place


cdef list places_in(const Set *places):
    cdef list listed = []
    cdef Cursor c = cursor(places)
    while advance(&c):
        listed.append(c.at)
    return listed


cdef dict unpacked_terms(WorkingPhase phase, Terms terms, object places):
    cdef dict found = {}
    cdef Index place
    cdef Term term
    for place in places:
        term = terms.at(place)[0]
        if term.angle:
            key = phase.unpacked_product(term.key) if terms is phase.products else phase.unpacked_monomial(term.key)
            found[key] = phase.angles.unpack(term.angle)
            phase.clock.tick(64 + 16 * term.key.length)
    return found


cdef double frozen_size(WorkingPhase phase) noexcept:
    cdef double members = phase.monomials.key_total + phase.products.key_total
    cdef Index x
    for x in range(phase.slot_count):
        members += phase.at(x).neighbours.size
    cdef double terms = <double>phase.monomials.size + phase.products.size
    return FROZEN_VARIABLE * <double>phase.variable_count + FROZEN_TERM * terms + FROZEN_MEMBER * members


cdef WorkingPhase over(object factors):
    cdef WorkingPhase phase = WorkingPhase()
    for name in sorted(support(factors)):
        phase.declare(name)
    return phase


cdef KeyBuffer key_of(WorkingPhase phase, object factors):
    cdef KeyBuffer key = KeyBuffer.__new__(KeyBuffer)
    polynomials.write_product([phase.packed_form(factor) for factor in factors], key)
    return key


def expand_product(factors, ticks):
    cdef WorkingPhase phase = over(factors)
    cdef KeyBuffer key = key_of(phase, factors)
    cdef Terms terms = polynomials.multiplied_out(key.view(), phase.angles.pack(ticks), phase.monomials)
    return unpacked_terms(phase, terms, range(terms.end))


def expansion_size(factors, ticks):
    cdef WorkingPhase phase = over(factors)
    cdef KeyBuffer key = key_of(phase, factors)
    return int(min(polynomials.size_multiplied_out(key.view(), phase.angles.pack(ticks)), 1e300))


def canonical_factors(factors):
    cdef WorkingPhase phase = over(factors)
    found = polynomials.canonical_factors([phase.packed_form(factor) for factor in factors], phase.clock)
    return None if found is None else [phase.unpacked_form(factor) for factor in found]
