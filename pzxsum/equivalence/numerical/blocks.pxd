# Small dense tensors that are multiplied together, and split again whenever they factorise.
#
# Each *leg* of a block is one bit of the index of its entries. An operator has leg 2w for the row of wire w, and
# leg 2w + 1 for its column. A state has rows only.

cimport cython

from pzxsum.machine.words cimport Index, Word

cdef enum:
    MAX_LEGS = 12
    ROW = 0
    COLUMN = 1


cdef struct Complex:
    double re, im


cdef struct Leg:
    Index number
    Word bit


@cython.final
cdef class Block:
    cdef int leg_count
    cdef Leg legs[MAX_LEGS]  # Those that were used last come first.
    cdef Complex *entries

    cdef Word bit_of(self, Index number) noexcept  # 0 if the block has no such leg.
    cdef void move_to_front(self, Index number) noexcept
    cdef Leg first_leg(self, int side) noexcept
    cdef Block beside(self, Block other)

    cdef inline Word length(self) noexcept:
        return (<Word>1) << self.leg_count


@cython.final
cdef class Factors:
    cdef Block part, rest
    cdef double error  # Bounds the Frobenius distance from their product to the block.


cdef Block new_block(const Index *numbers, int count)  # Of zeros. Leg i is bit i.
cdef Block identity(Index row_wire, Index column_wire)
cdef Factors factorised(Block block, const Index *numbers, int count, double squared_norm)
cdef Factors split(Block block, double threshold)


cdef inline Complex times(Complex a, Complex b) noexcept nogil:
    return Complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)


cdef inline Complex conjugate(Complex a) noexcept nogil:
    return Complex(a.re, -a.im)


cdef inline void add_product(Complex *total, Complex a, Complex b) noexcept nogil:
    cdef Complex product = times(a, b)
    total.re += product.re
    total.im += product.im


cdef inline double squared(Complex a) noexcept nogil:
    return a.re * a.re + a.im * a.im


cdef inline double squared_distance(Complex a, Complex b) noexcept nogil:
    return squared(Complex(a.re - b.re, a.im - b.im))
