"""The rules that substitute only affine forms: the confluent three, and those that remove Clifford parts."""

from libc.stdint cimport INT32_MAX, int64_t

from pzxsum.algebra.packed cimport polynomials
from pzxsum.algebra.packed.angles cimport HALF_PI, PI, QUARTER_PI, is_multiple
from pzxsum.algebra.packed.phase cimport Variable
from pzxsum.algebra.packed.sets cimport (
    Cursor, Form, Set, advance, are_equal, contains, cursor, discard, first, form_of, insert, last, literal, toggle
)
from pzxsum.algebra.packed.terms cimport NONE, Key, Terms, holds
from pzxsum.rewriting.rules.compiled cimport CompiledRule, Step, step_at
from pzxsum.rewriting.working cimport is_quadratic

from pzxsum.algebra.scalar import from_roots
from pzxsum.errors import InputError
from pzxsum.rewriting.rules.compiled import built_in

cdef enum:
    MAX_TWIN_CANDIDATES = 1024  # Or each leaf of a large star would be compared with every other.


cdef class Elim(CompiledRule):
    """Σ_x 1 = 2."""

    cdef Step find(self, WorkingSum work, Index x):
        cdef Variable *v = work.at(x)
        return step_at(x, NONE, None) if not v.neighbours.size and not v.angle and is_quadratic(v) else None

    cdef int take(self, WorkingSum work, Step step) except -1:
        work.sqrt2_power += 2
        return work.remove_variable(step.x)


cdef class Zero(CompiledRule):
    """Σ_x (-1)^x = 0."""

    cdef Step find(self, WorkingSum work, Index x):
        cdef Variable *v = work.at(x)
        return step_at(x, NONE, None) if not v.neighbours.size and v.angle == PI and is_quadratic(v) else None

    cdef int take(self, WorkingSum work, Step step) except -1:
        work.is_zero = True
        return 0


cdef class Solve(CompiledRule):
    """HH: Σ_{x,y} (-1)^{x(y+Q)} f(y) = Σ_y f(Q), where y + Q has at most so many variables."""

    cdef Index most_variables

    def __cinit__(self, most_variables):
        self.most_variables = most_variables

    cdef Step find(self, WorkingSum work, Index x):
        cdef Variable *v = work.at(x)
        if not (0 < v.neighbours.size <= self.most_variables and is_quadratic(v) and is_multiple(v.angle, PI)):
            return None
        if work.rng is not None:
            return step_at(x, work.slot(work.rng.choice(work.named(&v.neighbours))), None)
        return step_at(x, cheapest_to_replace(work, &v.neighbours), None)

    cdef int take(self, WorkingSum work, Step step) except -1:
        if step.y == NONE or not contains(&work.at(step.x).neighbours, step.y):
            raise InputError("HH needs a match of two variables that share a term. Pass what its matcher gave.")
        cdef Form value = work.take_neighbours(step.x)
        toggle(&value.variables, step.y)
        value.constant = work.at(step.x).angle != 0
        work.remove_variable(step.x)
        return work.replace_by_form(step.y, value)


cdef Index cheapest_to_replace(WorkingSum work, const Set *candidates) noexcept:
    """Keep the inputs, disturb few non-Clifford terms and wires, and then few edges."""
    cdef Cursor c = cursor(candidates)
    cdef Index best = NONE
    cdef int64_t cost, least = 0
    cdef Variable *v
    while advance(&c):
        v = work.at(c.at)
        cost = <int64_t>v.monomials.size + v.products.size + v.wires.size + (not is_multiple(v.angle, HALF_PI))
        if v.wires.size and last(&v.wires) >= work.output_count:
            cost += <int64_t>1 << 40
        if best == NONE or cost < least or (cost == least and v.neighbours.size < work.at(best).neighbours.size):
            best, least = c.at, cost
    return best


cdef class Omega(CompiledRule):
    """Σ_x i^{±x} (-1)^{xQ} = √2 e^{±iπ/4} i^{∓[Q]}."""

    cdef Step find(self, WorkingSum work, Index x):
        return step_at(x, NONE, None) if is_quadratic(work.at(x)) and work.at(x).angle & ~PI == HALF_PI else None

    cdef int take(self, WorkingSum work, Step step) except -1:
        cdef Form cofactor = work.take_neighbours(step.x)
        return work.add_form(cofactor, sum_out_quarter_turn(work, step.x))


cdef Angle sum_out_quarter_turn(WorkingSum work, Index x) except? MAYBE_ERROR:
    """Drop x and add ω's scalar. Returns the angle that [Q] then needs."""
    cdef Angle angle = work.at(x).angle
    work.drop_variable(x)
    work.sqrt2_power += 1
    work.add_constant(QUARTER_PI if angle == HALF_PI else 0 - QUARTER_PI)
    return angle + PI


cdef class Lone(CompiledRule):
    """Σ_x e^{iθx} = 1 + e^{iθ}, and likewise for two variables that meet only each other."""

    cdef Step find(self, WorkingSum work, Index x):
        cdef Variable *v = work.at(x)
        if v.neighbours.size > 1 or not is_quadratic(v):
            return None
        if not v.neighbours.size:
            return step_at(x, NONE, None)
        cdef Index y = first(&v.neighbours)
        return step_at(x, y, None) if work.at(y).neighbours.size == 1 and is_quadratic(work.at(y)) else None

    cdef int take(self, WorkingSum work, Step step) except -1:
        own = work.angles.unpack(work.at(step.x).angle)
        paths = [(0, 1), (own, 1)]
        work.drop_variable(step.x)
        if step.y != NONE:
            other = work.angles.unpack(work.at(step.y).angle)
            paths += [(other, 1), (own + other, -1)]
            work.drop_variable(step.y)
        work.multiply(from_roots(paths))
        return work.clock.look()


cdef class Change(CompiledRule):
    """x ← x + Q turns a form x + Q into x, and so takes the variables of Q out of it.

    Each step adds to the variables that are a form by themselves. At the end these span all forms, and every
    other variable is internal and Clifford. If it `ignores_outputs`, that holds of all the other forms.
    """

    cdef bint ignores_outputs

    def __cinit__(self, ignores_outputs):
        self.ignores_outputs = ignores_outputs

    cdef Step find(self, WorkingSum work, Index x):
        cdef Variable *v = work.at(x)
        if v.monomials.size or not is_multiple(v.angle, HALF_PI):
            return None
        cdef Terms wire, shortest_wire = None
        cdef Key factor, shortest = Key(NULL, INT32_MAX)
        cdef Cursor c = cursor(&v.wires)
        cdef Index start
        work.clock.tick(<int64_t>v.wires.size + 8 * <int64_t>v.products.size)
        while advance(&c):
            wire = work.wire_table(c.at)
            if self.ignores_outputs and c.at < work.output_count:
                continue
            if wire.long_count or wire.key_total == 1:
                return None
            if wire.key_total < shortest.length:
                shortest_wire, shortest.length = wire, wire.key_total
        c = cursor(&v.products)
        while advance(&c):
            start = 0
            while next_factor(work.products.at(c.at).key, &start, &factor):
                if factor.length < shortest.length and holds(factor, x):
                    shortest = factor
            if shortest.length == 1:
                return None
        if shortest.items == NULL and shortest_wire is None:
            return None
        cdef Form form = polynomials.as_form(shortest_wire) if shortest.items == NULL else sum_of(shortest)
        form.constant = False
        return step_at(x, NONE, form)

    cdef int take(self, WorkingSum work, Step step) except -1:
        return work.replace_by_form(step.x, checked_form(step.data))


cdef Form checked_form(object data):
    if type(data) is not Form:
        raise InputError("This rule needs a match that holds an affine form. Pass what its matcher gave.")
    return data


cdef inline bint next_factor(Key product, Index *start, Key *factor) noexcept:
    """The variables of the factor that starts here, if there is one. Moves on to the next."""
    cdef Index end = start[0]
    if end == product.length:
        return False
    while product.items[end] >= 0:
        end += 1
    factor[0], start[0] = Key(product.items + start[0], end - start[0]), end + 1
    return True


cdef Form sum_of(Key variables):
    cdef Form form = Form.__new__(Form)
    cdef Index i
    for i in range(variables.length):
        toggle(&form.variables, variables.items[i])
    return form


cdef class Twins(CompiledRule):
    """If the rest sees only x + y, the two paths with one value of it may cancel: ZX's supplementarity."""

    cdef Step find(self, WorkingSum work, Index x):
        cdef Variable *v = work.at(x)
        if is_multiple(v.angle, HALF_PI) or not (v.neighbours.size or v.products.size):
            return None
        if not is_on_parities_only(work, x):
            return None
        cdef Step step = twin_parity(work, x) if v.products.size == 1 else None
        return twin_variable(work, x) if step is None else step

    cdef int take(self, WorkingSum work, Step step) except -1:
        work.replace_by_form(step.x, checked_form(step.data))
        return work.remove_variable(step.x)


cdef bint is_on_parities_only(WorkingSum work, Index x) except -1:
    cdef Cursor c = cursor(&work.at(x).products)
    if work.at(x).monomials.size or work.at(x).wires.size:
        return False
    while advance(&c):
        work.clock.tick(work.products.at(c.at).key.length)
        if polynomials.factor_count(work.products.at(c.at).key) > 1:
            return False
    return True


cdef Form first_parity(WorkingSum work, Index x):
    return polynomials.read_product(work.products.at(first(&work.at(x).products)).key)[0]


cdef Step twin_parity(WorkingSum work, Index x):
    """In another basis, x's twin is the parity x + R. The paths cancel for one value of R."""
    cdef Variable *v = work.at(x)
    cdef Form rest = first_parity(work, x)
    cdef Angle other = work.products.at(first(&v.products)).angle
    toggle(&rest.variables, x)
    if v.neighbours.size and not are_equal(&v.neighbours, &rest.variables):
        return None
    rest.constant = v.angle + PI == work.angles.negated(other)
    if not (rest.constant or v.angle + (0 if v.neighbours.size else PI) == other):
        return None
    cdef Index y = last(&rest.variables)
    toggle(&rest.variables, y)
    return step_at(y, x, rest)


cdef Form possible_twins(WorkingSum work, Index x):
    """A twin shares every term with x, so any one term names all candidates."""
    if work.at(x).products.size:
        return first_parity(work, x)
    cdef Cursor c = cursor(&work.at(x).neighbours)
    cdef Index witness = first(&work.at(x).neighbours)
    while advance(&c):
        if work.at(c.at).neighbours.size < work.at(witness).neighbours.size:
            witness = c.at
    if work.at(witness).neighbours.size > MAX_TWIN_CANDIDATES:
        return Form.__new__(Form)
    cdef Form candidates = form_of(&work.at(witness).neighbours, False)
    insert(&candidates.variables, witness)
    return candidates


cdef bint have_same_terms(WorkingSum work, Index x, Index y) except -1:
    cdef Variable *v = work.at(x)
    cdef Variable *w = work.at(y)
    if v.neighbours.size != w.neighbours.size or not are_equal(&v.products, &w.products):
        return False
    cdef Form mine = form_of(&v.neighbours, False), theirs = form_of(&w.neighbours, False)
    discard(&mine.variables, y)
    discard(&theirs.variables, x)
    return are_equal(&mine.variables, &theirs.variables) and is_on_parities_only(work, y)


cdef Step twin_variable(WorkingSum work, Index x):
    cdef Form candidates = possible_twins(work, x)
    cdef Cursor c = cursor(&candidates.variables)
    cdef Angle own = work.at(x).angle, opposite = work.angles.negated(own), theirs
    work.clock.tick(8 * <int64_t>candidates.variables.size + work.at(x).neighbours.size)
    while advance(&c):
        theirs = work.at(c.at).angle
        if c.at == x or (theirs != own + PI and theirs & ~PI != opposite & ~PI) or not have_same_terms(work, x, c.at):
            continue
        if theirs == own + PI:
            return step_at(x, c.at, literal(c.at, False))
        if theirs + (0 if contains(&work.at(x).neighbours, c.at) else PI) == opposite:
            return step_at(x, c.at, literal(c.at, True))
    return None


ELIM = built_in("Elim", Elim)
Z = built_in("Z", Zero)
HH = built_in("HH", Solve, 2)
AFFINE_HH = built_in("affine HH", Solve, INT32_MAX, tier=1)
OMEGA = built_in("ω", Omega, tier=1)
LONE = built_in("lone", Lone, tier=1)
CHANGE = built_in("change of variable", Change, False, tier=3)
CHANGE_INSIDE = built_in("change of variable", Change, True, tier=3)
TWINS = built_in("twins", Twins, tier=4)
