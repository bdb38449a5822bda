"""See polynomials.pxd."""

from libc.math cimport ldexp

from pzxsum.algebra.packed.angles cimport HALF_PI, PI, QUARTER_PI, is_multiple
from pzxsum.algebra.packed.sets cimport Cursor, advance, contains, cursor, form_of, insert, last, literal, toggle
from pzxsum.algebra.packed.terms cimport NONE, Term, holds


cdef list canonical_factors(list factors, Clock clock):
    """New forms with the same product, in reduced echelon form so that equal products look alike; None if it is 0.

    The product is 1 on the solutions of a linear system, and this is Gaussian elimination on that system.
    """
    cdef dict equations = {}  # By their last variable.
    cdef Form factor, equation, other, seen = Form.__new__(Form)
    cdef Cursor c
    for factor in factors:
        equation, c = form_of(&factor.variables, not factor.constant), cursor(&factor.variables)
        while advance(&c):
            if contains(&seen.variables, c.at) and c.at in equations:
                equation.add(equations[c.at])
        clock.tick(16 + <long long>factor.variables.size * (1 + equation.variables.length))
        if not equation.variables.size:
            if equation.constant:
                return None
            continue
        pivot = last(&equation.variables)
        if contains(&seen.variables, pivot):
            clock.tick(<long long>len(equations) * equation.variables.length)
            for other in equations.values():
                if contains(&other.variables, pivot):
                    other.add(equation)
        equations[pivot], c = equation, cursor(&equation.variables)
        while advance(&c):
            insert(&seen.variables, c.at)
    for equation in equations.values():
        equation.constant ^= True
    return [equations[pivot] for pivot in sorted(equations)]


cdef int write_product(list factors, KeyBuffer key) except -1:
    cdef Form factor
    cdef Cursor c
    key.length = 0
    for factor in factors:
        c = cursor(&factor.variables)
        while advance(&c):
            key.push(c.at)
        key.push(PLUS_ONE if factor.constant else PLUS_ZERO)
    return 0


cdef list read_product(Key key):
    cdef list factors = []
    cdef Form factor = None
    cdef Index i
    for i in range(key.length):
        if factor is None:
            factor = Form.__new__(Form)
            factors.append(factor)
        if key.items[i] >= 0:
            toggle(&factor.variables, key.items[i])
        else:
            factor.constant = key.items[i] == PLUS_ONE
            factor = None
    return factors


cdef list monomial_factors(Key key):
    cdef Index i
    return [literal(key.items[i], False) for i in range(key.length)]


cdef Index factor_count(Key key) noexcept:
    cdef Index i, count = 0
    for i in range(key.length):
        count += key.items[i] < 0
    return count


cdef Terms as_polynomial(Form form, Terms like):
    cdef Terms polynomial = like.empty_like()
    cdef Cursor c = cursor(&form.variables)
    if form.constant:
        polynomial.insert(Key(NULL, 0), PI)
    while advance(&c):
        polynomial.insert(Key(&c.at, 1), PI)
    return polynomial


cdef Form as_form(Terms polynomial):
    if polynomial.long_count:
        return None
    cdef Form form = Form.__new__(Form)
    gather_variables(polynomial, &form.variables)
    form.constant = form.variables.size < polynomial.size
    return form


cdef int gather_variables(Terms polynomial, Set *variables) except -1:
    cdef Index i, place
    for place in range(polynomial.end):
        for i in range(polynomial.at(place).key.length):
            insert(variables, polynomial.at(place).key.items[i])
    return polynomial.clock.tick(polynomial.end + polynomial.key_total)


cdef int add_multiple(Terms total, Terms polynomial, Key monomial) except -1:
    """The two tables are different."""
    cdef KeyBuffer product = KeyBuffer.__new__(KeyBuffer)
    cdef Index place = NONE
    while (place := polynomial.after(place)) != NONE:
        product.multiply(polynomial.at(place).key, monomial, NONE)
        total.add(product.view(), polynomial.at(place).angle)
    return 0


cdef int substitute(Terms polynomial, Index y, Terms value) except -1:
    cdef Terms rests = polynomial.empty_like()
    cdef KeyBuffer rest = KeyBuffer.__new__(KeyBuffer)
    cdef Index place = NONE
    while (place := polynomial.after(place)) != NONE:
        if holds(polynomial.at(place).key, y):
            rest.multiply(polynomial.at(place).key, Key(NULL, 0), y)
            rests.insert(rest.view(), PI)
            polynomial.remove(place)
    while (place := rests.after(place)) != NONE:
        add_multiple(polynomial, value, rests.at(place).key)
    return polynomial.clock.tick(polynomial.end)


cdef Terms lift(Terms polynomial, Angle angle):
    """angle·[polynomial] as monomials, by [a + b] = [a] + [b] - 2[a][b]."""
    cdef Terms change, terms = polynomial.empty_like()
    if angle == PI:
        add_multiple(terms, polynomial, Key(NULL, 0))
        return terms
    cdef Terms carries = polynomial.empty_like()  # -2·terms, of which there are often far fewer.
    cdef Index place = NONE, changed = NONE
    cdef Term term
    while (place := polynomial.after(place)) != NONE:
        change = polynomial.empty_like()
        change.add(polynomial.at(place).key, angle)
        add_multiple(change, carries, polynomial.at(place).key)
        while (changed := change.after(changed)) != NONE:
            term = change.at(changed)[0]
            terms.add(term.key, term.angle)
            if not is_multiple(term.angle, PI):
                carries.add(term.key, terms.angles.times(term.angle, -2))
    return terms


cdef Terms expand(list polynomials, Angle angle, Terms like):
    """angle·Π[polynomial] as monomials. The empty monomial holds the constant."""
    cdef Terms factor, previous, terms = like.empty_like()
    cdef Index place = NONE
    cdef dict lifts
    terms.add(Key(NULL, 0), angle)
    for factor in polynomials:
        previous, terms, lifts = terms, like.empty_like(), {}
        while (place := previous.after(place)) != NONE:
            value = previous.at(place).angle
            if value not in lifts:
                lifts[value] = lift(factor, value)
            add_multiple(terms, lifts[value], previous.at(place).key)
    return terms


cdef Terms multiplied_out(Key key, Angle angle, Terms like):
    return expand([as_polynomial(factor, like) for factor in read_product(key)], angle, like)


cdef double lift_size(double summands, Angle angle) noexcept:
    cdef double pairs = summands * (summands - 1) / 2
    if is_multiple(angle, PI):
        return summands
    if is_multiple(angle, QUARTER_PI):
        return summands + pairs + (0 if is_multiple(angle, HALF_PI) else pairs * (summands - 2) / 3)
    return ldexp(1, <int>min(summands, 64)) - 1


cdef double size_multiplied_out(Key key, Angle angle) noexcept:
    cdef Index i, start = 0
    cdef double size = 1
    for i in range(key.length):
        if key.items[i] < 0:
            size *= lift_size(i - start, angle) + (key.items[i] == PLUS_ONE)
            start = i + 1
    return size
