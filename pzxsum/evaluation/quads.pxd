# Arithmetic on four complex numbers at once, for the kernels that contract trees and apply gates.
#
# Arrays that Python sees hold `Complex` numbers, as NumPy does. A kernel gathers them four at a time into a `Quad`,
# with the real parts in one vector register and the imaginary parts in another. Quads in memory must be aligned.

from libc.stdint cimport int64_t, uintptr_t

from pzxsum.machine.words cimport Word


cdef extern from "pzxsum/evaluation/quads.h" nogil:
    ctypedef struct Complex "pzx_complex":
        double real, imag

    ctypedef struct Lanes "pzx_lanes":  # Four real numbers.
        pass

    ctypedef struct Quad "pzx_quad":
        Lanes real, imag

    Lanes lanes_all "pzx_lanes_all" (double value)
    Lanes lanes_load "pzx_lanes_load" (const double *values)
    void lanes_store "pzx_lanes_store" (double *values, Lanes a)
    Lanes lanes_times "pzx_lanes_times" (Lanes a, Lanes b)
    Lanes lanes_plus_product "pzx_lanes_plus_product" (Lanes c, Lanes a, Lanes b)  # c + a·b
    Lanes lanes_minus_product "pzx_lanes_minus_product" (Lanes c, Lanes a, Lanes b)  # c - a·b
    Lanes lanes_largest "pzx_lanes_largest" (Lanes c, Lanes a)  # max(c, |a|)
    Quad gather "pzx_quad_gather" (const Complex *source, const Word *four_offsets)
    void scatter "pzx_quad_scatter" (Complex *target, const Word *four_offsets, Quad quad)


cdef extern from *:
    ctypedef int64_t StopFlag "volatile int64_t"  # What another thread sets in `Stop.flag`.

cdef enum:
    ALIGNMENT = 64


cdef inline Quad *aligned(void *room) noexcept nogil:
    """The first place for a quad, which is less than ALIGNMENT bytes further on."""
    return <Quad *>((<uintptr_t>room + ALIGNMENT - 1) & ~<uintptr_t>(ALIGNMENT - 1))


cdef inline Quad repeated(Complex value) noexcept nogil:
    cdef Quad result
    result.real, result.imag = lanes_all(value.real), lanes_all(value.imag)
    return result


cdef inline Quad times(Quad a, Quad b) noexcept nogil:
    cdef Quad result
    result.real = lanes_minus_product(lanes_times(a.real, b.real), a.imag, b.imag)
    result.imag = lanes_plus_product(lanes_times(a.real, b.imag), a.imag, b.real)
    return result


cdef inline Quad plus_product(Quad c, Quad a, Quad b) noexcept nogil:
    c.real = lanes_minus_product(lanes_plus_product(c.real, a.real, b.real), a.imag, b.imag)
    c.imag = lanes_plus_product(lanes_plus_product(c.imag, a.real, b.imag), a.imag, b.real)
    return c
