# A gate as the state-vector kernel takes it: a row of `Gates.masks` and a row of `Gates.factors` in job.py.

from pzxsum.machine.words cimport Word


cdef enum Kind:
    MULTIPLY  # By the first factor, where all controls are 1.
    FLIP  # The target, where all controls are 1.
    MIX  # The target's two values, by the matrix of the four factors, row by row. It has no controls.


cdef struct Masks:
    Word kind
    Word controls  # Wire w is bit w, here and in an index of the vector.
    Word target  # One bit, or none for MULTIPLY.
