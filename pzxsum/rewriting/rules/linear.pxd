from pzxsum.algebra.packed.angles cimport MAYBE_ERROR, Angle
from pzxsum.machine.words cimport Index
from pzxsum.rewriting.working cimport WorkingSum


cdef Angle sum_out_quarter_turn(WorkingSum work, Index x) except? MAYBE_ERROR
