# Arithmetic on polynomials, and on products of affine forms.
#
# The key of a product lists its factors in canonical order. Each is its variables, in order, and then one of
# two negative marks, which gives its constant.

from pzxsum.algebra.packed.angles cimport Angle
from pzxsum.algebra.packed.sets cimport Form, Set
from pzxsum.algebra.packed.terms cimport Key, KeyBuffer, Terms
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index


cdef enum:
    PLUS_ZERO = -2
    PLUS_ONE = -3


cdef list canonical_factors(list factors, Clock clock)
cdef int write_product(list factors, KeyBuffer key) except -1
cdef list read_product(Key key)
cdef list monomial_factors(Key key)
cdef Index factor_count(Key key) noexcept

cdef Terms as_polynomial(Form form, Terms like)
cdef Form as_form(Terms polynomial)  # None if it is not affine.
cdef int gather_variables(Terms polynomial, Set *variables) except -1
cdef int add_multiple(Terms total, Terms polynomial, Key monomial) except -1
cdef int substitute(Terms polynomial, Index y, Terms value) except -1  # Both are Boolean.
cdef Terms lift(Terms polynomial, Angle angle)
cdef Terms expand(list polynomials, Angle angle, Terms like)
cdef Terms multiplied_out(Key key, Angle angle, Terms like)

# Upper bounds on the sizes of those two, found without expanding. They may be infinite.
cdef double lift_size(double summands, Angle angle) noexcept
cdef double size_multiplied_out(Key key, Angle angle) noexcept
