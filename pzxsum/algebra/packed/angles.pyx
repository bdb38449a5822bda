"""See angles.pxd."""

cimport cython

from pzxsum.algebra.angles import TURN
from pzxsum.errors import BudgetError

cdef object STEPS = (<Angle>1) << (64 - RESIDUE_BITS)
cdef object STEP = TURN // STEPS


@cython.final
cdef class AngleTable:
    def __cinit__(self):
        self.residues, self.places = [0], {}

    cdef Angle pack(self, object ticks) except? MAYBE_ERROR:
        steps, residue = divmod(ticks, STEP)
        cdef Angle coarse = <Angle>(steps % STEPS) << RESIDUE_BITS
        if not residue:
            return coarse
        place = self.places.get(residue)
        if place is None:
            if <Angle>len(self.residues) >= RESIDUE:
                raise BudgetError("There are too many different angles to hold. Split the job.")
            residue = residue.numerator if residue.denominator == 1 else residue
            self.residues.append(residue)
            place = self.places.setdefault(residue, len(self.residues) - 1)
        return coarse | <Angle>place

    cdef object unpack(self, Angle angle):
        coarse = <object>(angle >> RESIDUE_BITS) * STEP
        return coarse + self.residues[angle & RESIDUE] if angle & RESIDUE else coarse

    cdef Angle add_residues(self, Angle a, Angle b) except? MAYBE_ERROR:
        return (a & ~RESIDUE) + (b & ~RESIDUE) + self.pack(self.residues[a & RESIDUE] + self.residues[b & RESIDUE])

    cdef Angle scale_residue(self, Angle angle, int factor) except? MAYBE_ERROR:
        return (angle & ~RESIDUE) * <Angle>factor + self.pack(self.residues[angle & RESIDUE] * factor)
