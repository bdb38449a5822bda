# Exact values in machine words. A function that returns False has lost its result rather than overflow.

from libc.stdint cimport int64_t

from pzxsum.machine.words cimport Word, highest_bit, lowest_bit
from pzxsum.rewriting.clifford.bit_sum cimport Factor


cdef struct Exact:
    int64_t parts[4]  # The coefficients of 1, ω, i and iω.
    int64_t exponent  # Of a factor 2.


cdef inline Exact whole(int64_t number) noexcept nogil:
    cdef Exact value
    value.parts[0] = number
    value.parts[1] = value.parts[2] = value.parts[3] = value.exponent = 0
    return value


cdef inline Word _moduli(const Exact *value) noexcept nogil:
    cdef Word moduli = 0
    cdef int k
    for k in range(4):
        moduli |= <Word>max(value.parts[k], -value.parts[k])
    return moduli


cdef inline int bit_length(const Exact *value) noexcept nogil:
    """Of its largest part, so 0 only for zero."""
    return highest_bit(2 * _moduli(value) + 1)


cdef inline void _normalise(Exact *value) noexcept nogil:
    cdef Word moduli = _moduli(value)
    cdef int k, shift = lowest_bit(moduli) if moduli else 0
    for k in range(4):
        value.parts[k] >>= shift
    value.exponent += shift


cdef inline void add_turned(Exact *total, const Exact *value, Word eighths) noexcept nogil:
    """Add the parts of ω^eighths·value, which must fit and have the same exponent."""
    cdef Word k
    for k in range(4):
        total.parts[(k + eighths) & 3] += value.parts[k] * (1 - <int64_t>((k + eighths) >> 1 & 2))


cdef inline bint add_scaled(Exact *total, const Exact *value, const Factor *factor) noexcept nogil:
    cdef Exact term = whole(0)
    cdef int k
    if bit_length(value) > 61:
        return False
    term.exponent = value.exponent + (factor.power >> 1)
    add_turned(&term, value, factor.eighths + (factor.power & 1))
    if factor.power & 1:  # √2 is ω + 1/ω.
        add_turned(&term, value, factor.eighths - 1)
    if bit_length(&term) == 0:
        return True
    _normalise(&term)
    if bit_length(total) == 0:
        total[0] = term
        return True
    cdef int64_t exponent = min(total.exponent, term.exponent)
    cdef int64_t left = total.exponent - exponent, right = term.exponent - exponent
    if max(bit_length(total) + left, bit_length(&term) + right) > 61:
        return False
    for k in range(4):
        total.parts[k] = total.parts[k] * (<int64_t>1 << left) + term.parts[k] * (<int64_t>1 << right)
    total.exponent = exponent
    _normalise(total)
    return True


cdef inline bint multiply(Exact *total, const Exact *value) noexcept nogil:
    if bit_length(total) + bit_length(value) > 60:
        return False
    cdef int64_t a = total.parts[0], b = total.parts[1], c = total.parts[2], d = total.parts[3]
    cdef int64_t p = value.parts[0], q = value.parts[1], r = value.parts[2], s = value.parts[3]
    total.parts[0], total.parts[1] = a * p - b * s - c * r - d * q, a * q + b * p - c * s - d * r
    total.parts[2], total.parts[3] = a * r + b * q + c * p - d * s, a * s + b * r + c * q + d * p
    total.exponent += value.exponent
    _normalise(total)
    return True
