# The terms of a `MaskSum` as monomials, and the order of its variables, for enumeration_kernel.pyx.
#
# `monomials` maps a mask of variables to eighths of a turn, which may be 0. `places` has each variable's new bit.

from libc.stdint cimport int64_t
from libc.string cimport memset

from pzxsum.machine.words cimport Word, bit, lowest_bit, popcount

cdef enum:
    INNER_VARIABLES = 14
    MAX_EXPANSION = 16  # A product with more monomials is added afresh to each block.
    MAX_PARITY_EXPANSION = 1000  # Parities have degree 3 at most, and so few tables however many they are.
    MAX_TOTAL_EXPANSION = 1 << 20  # Of parities, so that planning stays quick.


cdef inline double _expansion_size(tuple forms, int eighths) except -1:
    """An upper bound, as in `algebra.phase`."""
    cdef double size = 1, n
    cdef Word form
    for form in forms:
        n = popcount(form >> 1)
        size *= (form & 1) + n + (eighths & 3 != 0) * n * (n - 1) / 2 + (eighths & 1) * n * (n - 1) * (n - 2) / 6
    return size


cdef inline int _expand(
    dict monomials, tuple forms, Py_ssize_t count, Word form, Word monomial, Word eighths
) except -1:
    """Add eighths·monomial times one form and the first `count` forms, by [x + p] = x + [p] - 2x[p]."""
    cdef Word x, longer
    while form and eighths & 7:
        x, form = bit(lowest_bit(form)), form & (form - 1)
        longer = monomial | (x & ~<Word>1)
        if count:
            _expand(monomials, forms, count - 1, forms[count - 1], longer, eighths)
        else:
            key = longer
            monomials[key] = (<Word>monomials.get(key, 0) + eighths) & 7
        if x == 1:  # For the constant that is 1 - [p].
            eighths = 0 - eighths
        else:
            _expand(monomials, forms, count, form, longer, 0 - 2 * eighths)
    return 0


cdef inline tuple monomials_and_products(masks):
    cdef dict monomials = {}
    cdef list products = []
    cdef Word others
    cdef int x, eighths
    # In a small sum, it is quicker to add a long parity to each block than to expand it.
    cdef int64_t blocks = bit(popcount(masks.variables)) >> INNER_VARIABLES
    cdef int64_t share = MAX_TOTAL_EXPANSION // (1 + len(masks.terms))
    cdef int64_t parity_limit = max(min(blocks // 2, share, MAX_PARITY_EXPANSION), MAX_EXPANSION)
    for x, others in enumerate(masks.edges):
        others &= bit(x) - 1
        while others:
            monomials[bit(x) | bit(lowest_bit(others))] = 4
            others &= others - 1
    for eighths, forms in masks.terms:
        if len(forms) <= 64 and _expansion_size(forms, eighths) <= (parity_limit if len(forms) == 1 else MAX_EXPANSION):
            _expand(monomials, forms, len(forms), 1, 0, eighths)
        elif eighths & 7:
            products.append((eighths & 7, forms))
    return monomials, products


cdef inline int choose_places(dict monomials, int count, int *places) except -1:
    """The variables in most terms of high degree become inner. Those in fewest change most often."""
    cdef int64_t[64] load
    cdef Word monomial, eighths
    cdef int x, y, rank, outer = max(0, count - INNER_VARIABLES)
    memset(load, 0, sizeof(load))
    memset(places, 0, 64 * sizeof(int))
    for monomial, eighths in monomials.items():
        if eighths and popcount(monomial) > 2:
            while monomial:
                load[lowest_bit(monomial)] += 1
                monomial &= monomial - 1
    for x in range(1, count + 1):
        rank = 0
        for y in range(1, count + 1):
            rank += load[y] < load[x] or (load[y] == load[x] and y < x)
        places[x] = 1 + (rank - outer if rank >= outer else rank + INNER_VARIABLES)
    return 0


cdef inline bint are_odd_terms_linear(dict monomials, list products) except -1:
    cdef Word monomial, eighths
    for monomial, eighths in monomials.items():
        if eighths & 1 and popcount(monomial) > 1:
            return False
    for eighths, _ in products:
        if eighths & 1:
            return False
    return True


cdef inline Word put_odd_variable_on_top(dict monomials, int *places) except? 1:
    """Returns the inner variables with odd angles, in their places. If there are any, one is the top one."""
    cdef Word monomial, eighths, odd = 0
    cdef int x, first
    for monomial, eighths in monomials.items():
        if eighths & 1 and monomial and places[lowest_bit(monomial)] <= INNER_VARIABLES:
            odd |= monomial
    if odd:
        first = lowest_bit(odd)
        for x in range(64):
            if places[x] == INNER_VARIABLES:
                places[x] = places[first]
        places[first] = INNER_VARIABLES
    return moved(odd, places)


cdef inline Word moved(Word mask, const int *places) noexcept:
    cdef Word found = 0
    while mask:
        found, mask = found | bit(places[lowest_bit(mask)]), mask & (mask - 1)
    return found


cdef inline Word outer_part(Word mask) noexcept nogil:
    return mask >> (INNER_VARIABLES + 1)


cdef inline Word inner_part(Word mask) noexcept nogil:
    return mask & (bit(INNER_VARIABLES + 1) - 1)
