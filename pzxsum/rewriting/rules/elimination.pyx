# cython: boundscheck=True
"""Clifford elimination in one step, for a sum whose quadratic part is so dense that bit matrices are quicker."""

from pzxsum.algebra.packed cimport polynomials
from pzxsum.algebra.packed.angles cimport HALF_PI, is_multiple
from pzxsum.algebra.packed.phase cimport Variable
from pzxsum.algebra.packed.sets cimport literal
from pzxsum.algebra.packed.terms cimport NONE, Term, Terms
from pzxsum.machine.words cimport Index
from pzxsum.rewriting.clifford.clifford_kernel cimport DenseSum
from pzxsum.rewriting.rules.compiled cimport CompiledRule, Step, step_at
from pzxsum.rewriting.working cimport WorkingSum, is_quadratic

from operator import itemgetter

from pzxsum.errors import InputError
from pzxsum.rewriting.rule import Match
from pzxsum.rewriting.rules.compiled import built_in

cdef enum:
    MIN_DEGREE = 16
    MIN_FREE_VARIABLES = 64
    MAX_VARIABLES = 16384


cdef class Elimination(CompiledRule):
    cdef Step find(self, WorkingSum work, Index x):
        if work.at(x).neighbours.size < MIN_DEGREE or not is_free(work.at(x)):
            return None
        if not (MIN_FREE_VARIABLES <= work.variable_count <= MAX_VARIABLES and has_affine_wires(work)):
            return None
        cdef Index y, count = 0
        for y in range(work.slot_count):
            count += is_free(work.at(y))
        work.clock.tick(work.slot_count)
        return step_at(x, NONE, None) if count >= MIN_FREE_VARIABLES else None

    cdef int take(self, WorkingSum work, Step step) except -1:
        if not has_affine_wires(work):
            raise InputError("Clifford elimination needs affine wires. Apply it where it matches.")
        # Variables are numbered in the order of the gates, which the evaluators rely on.
        cdef list terms = sorted(non_clifford_terms(work), key=itemgetter(0))
        cdef list forms = [polynomials.as_form(wire) for wire in reversed(work.wire_tables)]
        cdef Index used = len(forms)
        for _, factors, _ in terms:
            forms += factors
        cdef DenseSum dense = DenseSum(work.variable_count, len(forms), work)
        dense.take_from(work, forms)
        forms = dense.move_into(work, 0)
        wires = [polynomials.as_polynomial(form, work.monomials) for form in reversed(forms[:used])]
        work.put_wires(wires[: work.output_count], wires[work.output_count :])
        for _, factors, angle in terms:
            work.add_forms(forms[used : used + len(factors)], angle)
            used += len(factors)
        return 0

    cdef object as_match(self, WorkingSum work, Step step):
        cdef Index x
        return Match(tuple([work.name(x) for x in range(work.slot_count) if is_free(work.at(x))]))


cdef inline bint is_free(const Variable *v) noexcept:
    return v.is_summed and is_quadratic(v) and is_multiple(v.angle, HALF_PI)


cdef bint has_affine_wires(WorkingSum work) except -1:
    cdef Terms wire
    for wire in work.wire_tables:
        if wire.long_count:
            return False
    return True


cdef list non_clifford_terms(WorkingSum work):
    """Each as its last variable, its factors and its angle."""
    cdef list terms = []
    cdef Index x, place = NONE
    cdef Term term
    for x in range(work.slot_count):
        if not is_multiple(work.at(x).angle, HALF_PI):
            terms.append((x, [literal(x, False)], work.at(x).angle & (HALF_PI - 1)))
    while (place := work.monomials.after(place)) != NONE:
        term = work.monomials.at(place)[0]
        terms.append((term.key.items[term.key.length - 1], polynomials.monomial_factors(term.key), term.angle))
    while (place := work.products.after(place)) != NONE:
        term = work.products.at(place)[0]
        terms.append((term.key.items[term.key.length - 2], polynomials.read_product(term.key), term.angle))
    return terms


CLIFFORD = built_in("Clifford elimination", Elimination, tier=1)
