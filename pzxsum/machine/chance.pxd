# Seeded random numbers for searches. The state is any word.

from pzxsum.machine.words cimport Index, Word


cdef inline Word random_half(Word *state) noexcept nogil:
    """32 bits."""
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return state[0] >> 32


cdef inline Word random_word(Word *state) noexcept nogil:
    cdef Word high = random_half(state)
    return high << 32 | random_half(state)


cdef inline Index random_below(Word *state, Index limit) noexcept nogil:
    return random_half(state) * limit >> 32


cdef inline double random_share(Word *state) noexcept nogil:
    """Strictly between 0 and 1."""
    return (random_half(state) + 0.5) / 4294967296.0
