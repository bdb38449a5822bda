"""Which instructions this processor has."""

cdef extern from "pzxsum/machine/processor.h":
    bint pzx_has_avx2()


def has_avx2():
    return pzx_has_avx2()
