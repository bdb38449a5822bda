# The steps of a sweep.
#
# The partial sum is a vector ψ of 2^rank numbers. Bit i of an index u stands for the i-th vector of a basis of the
# flips. Each node has been scaled to have the weights (1, t). Below, σ(u) is -1 if u & mask has odd parity and else 1,
# and of two partners u and v = u ^ shift, u is the lower.

from libc.stdint cimport int64_t

from pzxsum.machine.words cimport Word

cdef enum:
    MAX_RANK = 56

cpdef enum:
    GROW  # The node's flips are new, and `shift` is the new top bit: ψ(v) = t·σ(u)·ψ(u).
    ROTATE  # They are those of `shift`: ψ(u) += t·σ(v)·ψ(v), and the same from u to v.
    EXCHANGE  # They replace `shift`, which only this node saw: ψ(u), ψ(v) = ψ(u) + ψ(v), t·σ(u)·(ψ(u) - ψ(v)).
    # Partners have come to mean the same, and are added. The sum goes to u, and the top bit is dropped:
    # if `shift` lacks that bit, the sums of the upper half go to the places v of the lower.
    FOLD


cdef struct Step:
    int64_t kind
    int64_t node
    int64_t rank  # The larger of the ranks before and after.
    Word mask  # The basis vectors that flip the node.
    Word shift


cdef inline int rank_before(const Step *step) noexcept nogil:
    return step.rank - (step.kind == GROW)


cdef inline int rank_after(const Step *step) noexcept nogil:
    return step.rank - (step.kind == FOLD)
