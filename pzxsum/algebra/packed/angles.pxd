# An angle in one machine word, without rounding.
#
# The top 36 bits are a fraction of a turn. Whatever is finer than that, as in π/3 or a float, is the *residue*:
# a Python number that an `AngleTable` keeps. The low 28 bits are its place there, and 0 for none. So within one
# table equal angles are equal words, and a dyadic angle adds to any other by one machine addition.

cimport cython

from pzxsum.machine.words cimport Word

ctypedef Word Angle


cdef extern from *:
    const Angle PI "((uint64_t)1 << 63)"
    const Angle HALF_PI "((uint64_t)1 << 62)"
    const Angle QUARTER_PI "((uint64_t)1 << 61)"
    const Angle RESIDUE "(((uint64_t)1 << 28) - 1)"
    const Angle MAYBE_ERROR "(~(uint64_t)0)"

cdef enum:
    RESIDUE_BITS = 28


cdef inline bint is_multiple(Angle angle, Angle step) noexcept nogil:
    """For a step of π, π/2 or π/4."""
    return angle & (step - 1) == 0


@cython.final
cdef class AngleTable:
    cdef list residues  # In ticks, as `algebra.angles` counts them. The first is 0.
    cdef dict places  # By the residue's numerator and denominator.
    cdef dict results  # Of arithmetic on residues, which is slow for fractions, and mostly repeats.

    cdef Angle pack(self, object ticks) except? MAYBE_ERROR
    cdef object unpack(self, Angle angle)  # In ticks, from 0 up to a turn.
    cdef Angle add_residues(self, Angle a, Angle b) except? MAYBE_ERROR
    cdef Angle scale_residue(self, Angle angle, int factor) except? MAYBE_ERROR

    cdef inline Angle add(self, Angle a, Angle b) except? MAYBE_ERROR:
        return self.add_residues(a, b) if a & RESIDUE and b & RESIDUE else a + b

    cdef inline Angle times(self, Angle angle, int factor) except? MAYBE_ERROR:
        return self.scale_residue(angle, factor) if angle & RESIDUE else angle * <Angle>factor

    cdef inline Angle negated(self, Angle angle) except? MAYBE_ERROR:
        return self.times(angle, -1)

    cdef inline Angle taken_from(self, AngleTable other, Angle angle) except? MAYBE_ERROR:
        """An angle of another table, in this one."""
        if angle & RESIDUE and other is not self:
            return (angle & ~RESIDUE) + self.pack(other.residues[angle & RESIDUE])
        return angle
