"""See phase.pxd."""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.stdint cimport INT64_MAX
from libc.string cimport memset

from pzxsum.algebra.packed cimport polynomials
from pzxsum.algebra.packed.angles cimport HALF_PI, PI, is_multiple
from pzxsum.algebra.packed.sets cimport (
    Block, contains, discard, first, form_of, insert, last, prefetch_set, release, toggle_all
)
from pzxsum.algebra.packed.terms cimport NONE, KeyBuffer, Term, new_terms
from pzxsum.machine.memory cimport grown
from pzxsum.machine.words cimport prefetch

from pzxsum.budget import UNLIMITED
from pzxsum.errors import BudgetError

cdef enum:
    MAX_EXPANDED_DEGREE = 12  # Negating one variable after another doubles an expanded monomial each time.
    EDGES_PER_STEP = 32
    WORK_BETWEEN_AUDITS = 1 << 16
    CACHED_VARIABLES = 2048  # The sets of more do not stay in the processor's nearer caches.
    RESIDUE_BYTES = 150


cdef class PackedPhase:
    def __cinit__(self):
        self.angles, self.clock, self.dirty = AngleTable(), Clock(UNLIMITED, "rewriting"), Worklist()
        self.monomials, self.products = new_terms(self.angles, self.clock), new_terms(self.angles, self.clock)
        self.steps_left, self.work_until_audit = INT64_MAX, WORK_BETWEEN_AUDITS

    def __dealloc__(self):
        cdef Index x
        for x in range(self.slot_count):
            release_sets(&self.variables[x])
        PyMem_Free(self.variables)

    cdef Index add_variable(self) except -1:
        cdef Index x = self.slot_count
        if x == self.capacity:
            self.variables = <Variable *>grown(self.variables, &self.capacity, <int64_t>x + 4, sizeof(Variable))
        memset(&self.variables[x], 0, sizeof(Variable))
        self.variables[x].is_summed = True
        self.slot_count, self.variable_count = x + 1, self.variable_count + 1
        self.dirty.push(x)
        self.tick(16)
        return x

    cdef int remove_variable(self, Index x) except -1:
        cdef Variable *v = self.at(x)
        if not v.is_summed or v.neighbours.size or v.monomials.size or v.products.size or v.wires.size:
            raise ValueError("A rule removed a variable that is gone, or still in use. Apply it where it matches.")
        release_sets(v)
        v.angle, v.is_summed = 0, False
        self.variable_count -= 1
        return 0

    cdef int clear_terms(self) except -1:
        """Leaves the variables, with no term and on no wire."""
        cdef Index x
        for x in range(self.slot_count):
            release_sets(self.at(x))
            self.at(x).angle = 0
        self.monomials, self.products = self.monomials.empty_like(), self.products.empty_like()
        return 0

    cdef double memory(self) noexcept:
        cdef double blocks = 0
        cdef Variable *v
        cdef Index x
        for x in range(self.slot_count):
            v = self.at(x)
            blocks += <double>v.neighbours.capacity + v.monomials.capacity + v.products.capacity + v.wires.capacity
        cdef double index = <double>self.capacity * sizeof(Variable) + blocks * sizeof(Block)
        return index + self.monomials.memory() + self.products.memory() + RESIDUE_BYTES * len(self.angles.residues)

    cdef int audit(self) except -1:
        self.work_until_audit = WORK_BETWEEN_AUDITS + 64 * <int64_t>self.slot_count
        self.clock.budget.require_memory(self.memory(), "Rewriting this sum")
        return 0

    cdef int add_constant(self, Angle angle) except -1:
        self.constant_angle = self.angles.add(self.constant_angle, angle)
        return 0

    cdef int add_own_angle(self, Index x, Angle angle) except -1:
        angle = self.angles.add(self.at(x).angle, angle)
        self.at(x).angle = angle
        return self.dirty.push(x)

    cdef int add_keyed_monomial(self, Key key, Angle angle) except -1:
        cdef Index i
        spend(self, 1)
        if key.length < 2:
            return self.add_own_angle(key.items[0], angle) if key.length else self.add_constant(angle)
        self.tick(8 * key.length)
        for i in range(key.length):
            self.dirty.push(key.items[i])
        cdef Index place = self.monomials.find(key)
        if place != NONE:
            angle = self.angles.add(self.monomials.at(place).angle, angle)
        if key.length == 2 and angle >= PI:
            angle -= PI
            self.toggle_edge(key.items[0], key.items[1])
        if not angle:
            return 0 if place == NONE else self.remove_monomial(place)
        if place != NONE:
            self.monomials.at(place).angle = angle
            return 0
        place = self.monomials.insert(key, angle)
        for i in range(key.length):
            toggle(&self.at(key.items[i]).monomials, place)
        return 0

    cdef int add_table(self, Terms terms) except -1:
        cdef Index place = NONE
        while (place := terms.after(place)) != NONE:
            self.add_keyed_monomial(terms.at(place).key, terms.at(place).angle)
        return 0

    cdef int add_form(self, Form form, Angle angle) except -1:
        if form.constant:
            self.add_constant(angle)
            angle = self.angles.negated(angle)
        if not (angle and form.variables.size):
            return 0
        if form.variables.size > 1 and not is_multiple(angle, HALF_PI):
            return add_unexpanded(self, [form_of(&form.variables, False) if form.constant else form], angle)
        add_to_each(self, &form.variables, angle)
        if form.variables.size > 1 and angle != PI:
            add_clique(self, &form.variables)
        return 0

    cdef int add_form_pair(self, Form left, Form right) except -1:
        cdef Cursor c = cursor(&left.variables)
        spend(self, <int64_t>left.summands() * right.summands() // EDGES_PER_STEP)
        if left.constant:
            self.add_form(right, PI)
        if right.constant:
            add_to_each(self, &left.variables, PI)
        if left.variables.size and right.variables.size:
            add_rows(self, &left.variables, &right.variables)
            add_rows(self, &right.variables, &left.variables)
            while advance(&c):
                if contains(&right.variables, c.at):
                    self.at(c.at).angle += PI
        return 0

    cdef int add_forms(self, list factors, Angle angle) except -1:
        spend(self, len(factors))
        if len(factors) > 1 and angle:
            factors = polynomials.canonical_factors(factors, self.clock)
        return add_canonical(self, factors, angle) if factors is not None and angle else 0

    cdef int add_tables(self, list tables, Angle angle) except -1:
        """Only nonlinear sums are multiplied out."""
        cdef list factors = []
        cdef Terms factor
        for factor in tables:
            if not factor.long_count:
                factors.append(polynomials.as_form(factor))
            elif factor.size == 1:
                factors += polynomials.monomial_factors(factor.at(factor.after(NONE)).key)
            else:
                return self.add_table(polynomials.expand(tables, angle, self.monomials))
        return self.add_forms(factors, angle)

    cdef int remove_monomial(self, Index place) except -1:
        cdef Key key = self.monomials.at(place).key
        cdef Index i
        for i in range(key.length):
            self.dirty.push(key.items[i])
            discard(&self.at(key.items[i]).monomials, place)
        self.monomials.remove(place)
        return 0

    cdef int remove_product(self, Index place) except -1:
        cdef Key key = self.products.at(place).key
        cdef Index i
        for i in range(key.length):
            if key.items[i] >= 0:
                self.dirty.push(key.items[i])
                discard(&self.at(key.items[i]).products, place)
        self.products.remove(place)
        return self.tick(4 * key.length)

    cdef Form take_neighbours(self, Index x):
        """Remove the terms π·x·y, and return the sum of the y."""
        cdef Form others = Form.__new__(Form)
        others.variables, self.at(x).neighbours = self.at(x).neighbours, others.variables
        cdef Cursor c = cursor(&others.variables)
        if self.slot_count > CACHED_VARIABLES:
            prefetch_neighbours(self, &others.variables)
        while advance(&c):
            discard(&self.at(c.at).neighbours, x)
            self.dirty.push(c.at)
        self.tick(4 * others.variables.size)
        return others

    cdef int put_form(self, Index y, Form form) except -1:
        if form.variables.size == 1 and self.at(y).monomials.size and first(&form.variables) != y:
            rename_in_place(self, y, first(&form.variables), form.constant)
        cdef Taken taken = take_terms(self, y)
        cdef Form factor
        self.add_form(form, taken.angle)
        self.add_form_pair(form, taken.neighbours)
        if taken.rests is not None and form.summands():
            multiply_rests(self, taken.rests, form)
        for factors, angle in taken.products or ():
            for factor in factors:
                if contains(&factor.variables, y):
                    toggle(&factor.variables, y)
                    factor.add(form)
            self.add_forms(factors, angle)
        return 0

    cdef int put_polynomial(self, Index y, Terms value) except -1:
        cdef Taken taken = take_terms(self, y)
        cdef Cursor c = cursor(&taken.neighbours.variables)
        cdef Index place = NONE
        cdef dict lifts = {PI: value}
        if taken.angle:
            self.add_table(polynomials.lift(value, taken.angle))
        while advance(&c):
            add_multiple(self, value, Key(&c.at, 1))
        while taken.rests is not None and (place := taken.rests.after(place)) != NONE:
            angle = <object>taken.rests.at(place).angle
            if angle not in lifts:
                lifts[angle] = polynomials.lift(value, angle)
            add_multiple(self, lifts[angle], taken.rests.at(place).key)
        for factors, angle in taken.products or ():
            factors = [polynomials.as_polynomial(factor, value) for factor in factors]
            for factor in factors:
                polynomials.substitute(factor, y, value)
            self.add_tables(factors, angle)
        return 0


cdef void release_sets(Variable *v) noexcept:
    release(&v.neighbours)
    release(&v.monomials)
    release(&v.products)
    release(&v.wires)


cdef void prefetch_neighbours(PackedPhase phase, const Set *variables) noexcept:
    cdef Cursor c = cursor(variables)
    while advance(&c):
        prefetch(&phase.at(c.at).neighbours)
    c = cursor(variables)
    while advance(&c):
        prefetch_set(&phase.at(c.at).neighbours)


cdef int prefetch_renaming(PackedPhase phase, Index y, Index x, KeyBuffer renamed) except -1:
    cdef Cursor c = cursor(&phase.at(y).monomials)
    cdef Index i
    cdef Key key
    while advance(&c):
        prefetch(phase.monomials.at(c.at))
    c = cursor(&phase.at(y).monomials)
    while advance(&c):
        prefetch(phase.monomials.at(c.at).key.items)
    c = cursor(&phase.at(y).monomials)
    while advance(&c):
        key = phase.monomials.at(c.at).key
        renamed.multiply(key, Key(&x, 1), y)
        phase.monomials.prefetch_bucket(key)
        phase.monomials.prefetch_bucket(renamed.view())
        for i in range(key.length):
            prefetch(phase.at(key.items[i]))
    return 0


cdef inline int spend(PackedPhase phase, int64_t steps) except -1:
    phase.steps_left -= steps
    if phase.steps_left < 0:
        raise BudgetError("Rewriting needs more steps.")
    return 0


cdef int add_to_each(PackedPhase phase, const Set *variables, Angle angle) except -1:
    cdef Cursor c = cursor(variables)
    while advance(&c):
        phase.add_own_angle(c.at, angle)
    return phase.tick(variables.size)


cdef int add_rows(PackedPhase phase, const Set *rows, const Set *columns) except -1:
    cdef Cursor c = cursor(rows)
    cdef Index only = first(columns) if columns.size == 1 else NONE
    while advance(&c):
        if only == NONE:
            toggle_all(&phase.at(c.at).neighbours, columns)
        else:
            toggle(&phase.at(c.at).neighbours, only)
        phase.dirty.push(c.at)
        phase.tick(4 + columns.length + phase.at(c.at).neighbours.length // 4)
    return 0


cdef int add_clique(PackedPhase phase, const Set *variables) except -1:
    cdef Cursor c = cursor(variables)
    spend(phase, <int64_t>variables.size * variables.size // EDGES_PER_STEP)
    add_rows(phase, variables, variables)
    while advance(&c):
        toggle(&phase.at(c.at).neighbours, c.at)
    return 0


cdef int add_multiple(PackedPhase phase, Terms terms, Key monomial) except -1:
    cdef KeyBuffer product = KeyBuffer.__new__(KeyBuffer)
    cdef Index place = NONE
    while (place := terms.after(place)) != NONE:
        product.multiply(terms.at(place).key, monomial, NONE)
        phase.add_keyed_monomial(product.view(), terms.at(place).angle)
    return 0


cdef inline bint sheds_constants(Index factor_count, Angle angle) noexcept:
    """Whether [f + 1]·g is written as g - [f]·g, so that products which differ by constants can cancel.

    For these terms g is a parity or a Clifford gate, so it costs little.
    """
    return factor_count <= (3 if angle == PI else 2)


cdef int add_canonical(PackedPhase phase, list factors, Angle angle) except -1:
    """The forms of a product of several are the caller's to change."""
    cdef Form factor, negated = None
    cdef bint are_literals = True
    if len(factors) < 2:
        return phase.add_form(factors[0], angle) if factors else phase.add_constant(angle)
    if len(factors) == 2 and angle == PI:
        return phase.add_form_pair(factors[0], factors[1])
    for factor in factors:
        are_literals &= factor.variables.size == 1
        if factor.constant and negated is None:
            negated = factor
    if negated is None and are_literals:
        return add_variable_product(phase, factors, angle)
    if negated is None or not sheds_constants(len(factors), angle):
        return add_unexpanded(phase, factors, angle)
    others = [form_of(&factor.variables, factor.constant) for factor in factors if factor is not negated]
    add_canonical(phase, others, angle)
    negated.constant = False
    return add_canonical(phase, factors, phase.angles.negated(angle))


cdef int add_variable_product(PackedPhase phase, list factors, Angle angle) except -1:
    cdef KeyBuffer key = KeyBuffer.__new__(KeyBuffer)
    cdef Form factor
    for factor in factors:
        key.push(first(&factor.variables))
    return phase.add_keyed_monomial(key.view(), angle)


cdef int add_unexpanded(PackedPhase phase, list factors, Angle angle) except -1:
    cdef KeyBuffer buffer = KeyBuffer.__new__(KeyBuffer)
    polynomials.write_product(factors, buffer)
    cdef Key key = buffer.view()
    cdef Index i, place = phase.products.find(key)
    if place != NONE:  # The sum may be Clifford, or zero.
        angle = phase.angles.add(angle, phase.products.at(place).angle)
        phase.remove_product(place)
        return add_canonical(phase, factors, angle) if angle else 0
    cdef double limit = phase.sign_limit if angle == PI else phase.phase_limit
    if len(factors) <= MAX_EXPANDED_DEGREE and polynomials.size_multiplied_out(key, angle) <= limit:
        return phase.add_table(polynomials.multiplied_out(key, angle, phase.monomials))
    place = phase.products.insert(key, angle)
    for i in range(key.length):
        if key.items[i] >= 0:
            insert(&phase.at(key.items[i]).products, place)
            phase.dirty.push(key.items[i])
    return phase.tick(8 * key.length)


@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class Taken:
    """The terms that held one variable."""

    cdef Angle angle
    cdef Form neighbours
    cdef Terms rests  # Its monomials, less the variable; or None.
    cdef list products  # Pairs of factors and an angle; or None.


cdef Taken take_terms(PackedPhase phase, Index y):
    cdef Taken taken = Taken.__new__(Taken)
    cdef KeyBuffer rest
    cdef Term term
    cdef Index place
    taken.angle, phase.at(y).angle = phase.at(y).angle, 0
    taken.neighbours = phase.take_neighbours(y)
    phase.dirty.push(y)
    if phase.at(y).monomials.size:
        taken.rests, rest = phase.monomials.empty_like(), KeyBuffer.__new__(KeyBuffer)
    while phase.at(y).monomials.size:
        place = last(&phase.at(y).monomials)
        term = phase.monomials.at(place)[0]
        rest.multiply(term.key, Key(NULL, 0), y)
        taken.rests.insert(rest.view(), term.angle)
        phase.remove_monomial(place)
    if phase.at(y).products.size:
        taken.products = []
    while phase.at(y).products.size:
        place = last(&phase.at(y).products)
        term = phase.products.at(place)[0]
        taken.products.append((polynomials.read_product(term.key), term.angle))
        phase.remove_product(place)
    return taken


cdef int rename_in_place(PackedPhase phase, Index y, Index x, bint is_negated) except -1:
    """Put x, or x + 1, for y in the monomials that can keep their places. That spares their other variables' sets."""
    cdef Form places = form_of(&phase.at(y).monomials, False), moved = Form.__new__(Form)
    cdef KeyBuffer renamed = KeyBuffer.__new__(KeyBuffer)
    cdef Cursor c = cursor(&places.variables)
    cdef Index i
    cdef Term term
    if phase.slot_count > CACHED_VARIABLES:
        prefetch_renaming(phase, y, x, renamed)
    while advance(&c):
        term = phase.monomials.at(c.at)[0]
        if is_negated and not (term.angle == PI and term.key.length == 3):
            continue
        renamed.multiply(term.key, Key(&x, 1), y)
        if renamed.length < term.key.length or phase.monomials.find(renamed.view()) != NONE:
            continue
        phase.monomials.rekey(c.at, renamed.view())
        toggle(&moved.variables, c.at)
        for i in range(renamed.length):
            phase.dirty.push(renamed.items[i])
        if is_negated:
            renamed.multiply(term.key, Key(NULL, 0), x)
            phase.toggle_edge(renamed.items[0], renamed.items[1])
    toggle_all(&phase.at(y).monomials, &moved.variables)
    toggle_all(&phase.at(x).monomials, &moved.variables)
    spend(phase, moved.variables.size)
    return phase.tick(24 * <int64_t>places.variables.size)


cdef int multiply_rests(PackedPhase phase, Terms rests, Form form) except -1:
    """Add [form] times each of these monomials, multiplied out where that adds few terms or is asked for."""
    cdef bint expands_signs = form.summands() <= phase.sign_limit
    cdef KeyBuffer product = KeyBuffer.__new__(KeyBuffer)
    cdef Index place = NONE
    cdef Term rest
    cdef Cursor c
    cdef bint is_short
    while (place := rests.after(place)) != NONE:
        rest, c = rests.at(place)[0], cursor(&form.variables)
        if expands_signs:
            is_short = rest.key.length < MAX_EXPANDED_DEGREE
        else:
            is_short = form.variables.size <= 1 and rest.key.length == 2
        if form.summands() > 1 and not (rest.angle == PI and is_short):
            phase.add_forms([form, *polynomials.monomial_factors(rest.key)], rest.angle)
            continue
        if form.constant:
            phase.add_keyed_monomial(rest.key, rest.angle)
        while advance(&c):
            product.multiply(rest.key, Key(&c.at, 1), NONE)
            phase.add_keyed_monomial(product.view(), rest.angle)
    return 0
