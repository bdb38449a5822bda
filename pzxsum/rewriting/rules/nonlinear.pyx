"""HH and ω where Q has a degree above 1. These can multiply terms, so each bounds its growth first."""

from libc.math cimport INFINITY

from pzxsum.algebra.packed.angles cimport HALF_PI, PI, is_multiple
from pzxsum.algebra.packed.phase cimport Variable
from pzxsum.algebra.packed.polynomials cimport PLUS_ONE, PLUS_ZERO, lift_size
from pzxsum.algebra.packed.sets cimport Cursor, Form, advance, cursor, discard, insert, last
from pzxsum.algebra.packed.terms cimport NONE, Key, Term, Terms, holds
from pzxsum.machine.words cimport Index
from pzxsum.rewriting.rules.compiled cimport CompiledRule, Step, step_at
from pzxsum.rewriting.rules.linear cimport sum_out_quarter_turn
from pzxsum.rewriting.working cimport WorkingSum, is_quadratic

from pzxsum.errors import InputError
from pzxsum.rewriting.rules.compiled import built_in

cdef double WIRE_GROWTH = 64
cdef double COFACTOR_TERMS = 64


cdef class Nonlinear(CompiledRule):
    cdef double growth

    def __cinit__(self, growth):
        self.growth = growth

    cdef Step find(self, WorkingSum work, Index x):
        cdef Variable *v = work.at(x)
        if v.wires.size or not is_multiple(v.angle, HALF_PI) or is_quadratic(v):
            return None
        cdef Terms cofactor = work.cofactor_of(x, max(self.growth, COFACTOR_TERMS))
        if cofactor is None:
            return None
        cdef double added, allowed = self.growth + terms_removed_with(work, x)
        if not is_multiple(v.angle, PI):
            added = lift_size(cofactor.size, HALF_PI) - lift_size(cofactor.size - cofactor.long_count, HALF_PI)
            return step_at(x, NONE, cofactor) if added <= allowed else None
        cofactor.add(Key(NULL, 0), v.angle)
        cdef Index y = cheapest_to_solve_for(work, cofactor, allowed)
        if y == NONE:
            return None
        cofactor.add(Key(&y, 1), PI)
        return step_at(x, y, cofactor)

    cdef int take(self, WorkingSum work, Step step) except -1:
        if type(step.data) is not Terms or step.x == step.y or uses_of(step.data, step.x):
            raise InputError("This rule needs a polynomial in other variables. Pass what its matcher gave.")
        if step.y == NONE:
            return work.add_tables([step.data], sum_out_quarter_turn(work, step.x))
        work.drop_variable(step.x)
        return work.replace_by_polynomial(step.y, step.data)


cdef double terms_removed_with(WorkingSum work, Index x) noexcept:
    """The non-Clifford terms of which x is a factor."""
    cdef double count = work.at(x).monomials.size
    cdef Cursor c = cursor(&work.at(x).products)
    cdef Key key
    cdef Index i
    while advance(&c):
        key = work.products.at(c.at).key
        for i in range(key.length - 1):
            count += key.items[i] == x and (i == 0 or key.items[i - 1] < 0) and key.items[i + 1] == PLUS_ZERO
    return count


cdef Index cheapest_to_solve_for(WorkingSum work, Terms constraint, double allowed) except -2:
    cdef Form solvable = Form.__new__(Form)
    cdef Index i, place, best = NONE
    cdef Key key
    for place in range(constraint.end):
        if constraint.at(place).key.length == 1:
            insert(&solvable.variables, constraint.at(place).key.items[0])
    for place in range(constraint.end):
        key = constraint.at(place).key
        for i in range(key.length if key.length > 1 else 0):
            discard(&solvable.variables, key.items[i])
    cdef Cursor c = cursor(&solvable.variables)
    cdef double added, least = INFINITY
    while advance(&c):
        added = added_terms(work, c.at, constraint.size - 1, constraint.long_count, allowed)
        if added <= allowed and added < least and suits_wires(work, c.at, constraint.size - 1, allowed):
            best, least = c.at, added
    return best


cdef double added_terms(WorkingSum work, Index y, double size, double nonlinear, double allowed) noexcept:
    """A bound on the non-Clifford terms added by putting `size` monomials for y. Counting stops above `allowed`."""
    cdef Variable *v = work.at(y)
    cdef double added = v.neighbours.size * nonlinear
    cdef Cursor c = cursor(&v.monomials)
    if added <= allowed and not is_multiple(v.angle, PI):
        added += lift_size(size, v.angle) - 1
    while added <= allowed and advance(&c):
        added += lift_size(size, work.monomials.at(c.at).angle) - 1
    c = cursor(&v.products)
    while added <= allowed and advance(&c):
        added += size_after(work.products.at(c.at), y, size) - 1
    return added


cdef double size_after(const Term *product, Index y, double size) noexcept:
    cdef double total = 1, summands = 0
    cdef Index i, item
    for i in range(product.key.length):
        item = product.key.items[i]
        if item >= 0:
            summands += size if item == y else 1
        else:
            total, summands = total * lift_size(summands + (item == PLUS_ONE), product.angle), 0
    return total


cdef bint suits_wires(WorkingSum work, Index y, double size, double allowed) except -1:
    cdef Variable *v = work.at(y)
    if v.wires.size and last(&v.wires) >= work.output_count:
        return False  # A nonlinear input would hide which paths an input state takes.
    cdef Cursor c = cursor(&v.wires)
    cdef double uses = 0
    while advance(&c):
        uses += uses_of(work.wire_table(c.at), y)
    return uses * size <= max(allowed, WIRE_GROWTH)


cdef Index uses_of(Terms polynomial, Index x) except -1:
    cdef Index place, count = 0
    for place in range(polynomial.end):
        count += holds(polynomial.at(place).key, x)
    polynomial.clock.tick(polynomial.end)
    return count


def nonlinear_rule(growth, tier):
    return built_in("nonlinear HH or ω", Nonlinear, growth, tier=tier)


NONLINEAR = nonlinear_rule(1, tier=4)
