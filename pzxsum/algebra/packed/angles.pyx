"""See angles.pxd."""

cimport cython

from fractions import Fraction

from pzxsum.algebra.angles import TURN
from pzxsum.errors import BudgetError

cdef object STEPS = (<Angle>1) << (64 - RESIDUE_BITS)
cdef object STEP = TURN // STEPS


cdef enum:
    MAX_RESULTS = 4096


@cython.final
cdef class AngleTable:
    def __cinit__(self):
        self.residues, self.places, self.results = [0], {}, {}

    cdef Angle pack(self, object ticks) except? MAYBE_ERROR:
        denominator = 1 if type(ticks) is int else ticks.denominator
        steps, numerator = divmod(ticks, STEP) if type(ticks) is int else divmod(ticks.numerator, STEP * denominator)
        cdef Angle coarse = <Angle>(steps & (STEPS - 1)) << RESIDUE_BITS
        if not numerator:
            return coarse
        place = self.places.get((numerator, denominator))
        if place is None:
            if <Angle>len(self.residues) >= RESIDUE:
                raise BudgetError("There are too many different angles to hold. Split the job.")
            self.residues.append(numerator if denominator == 1 else Fraction(numerator, denominator))
            place = self.places.setdefault((numerator, denominator), len(self.residues) - 1)
        return coarse | <Angle>place

    cdef object unpack(self, Angle angle):
        if not angle & RESIDUE:
            return <object>(angle >> RESIDUE_BITS) * STEP
        ticks = self.results.get(angle)
        if ticks is None:
            ticks = remembered(self, angle, self.unpack(angle & ~RESIDUE) + self.residues[angle & RESIDUE])
        return ticks

    cdef Angle add_residues(self, Angle a, Angle b) except? MAYBE_ERROR:
        question = "+", a & RESIDUE, b & RESIDUE
        total = self.results.get(question)
        if total is None:
            total = remembered(self, question, self.pack(self.residues[a & RESIDUE] + self.residues[b & RESIDUE]))
        return (a & ~RESIDUE) + (b & ~RESIDUE) + <Angle>total

    cdef Angle scale_residue(self, Angle angle, int factor) except? MAYBE_ERROR:
        question = "*", angle & RESIDUE, factor
        product = self.results.get(question)
        if product is None:
            product = remembered(self, question, self.pack(self.residues[angle & RESIDUE] * factor))
        return (angle & ~RESIDUE) * <Angle>factor + <Angle>product


cdef object remembered(AngleTable table, object question, object answer):
    if len(table.results) >= MAX_RESULTS:
        table.results.clear()
    table.results[question] = answer
    return answer
