"""The phase of each path of a block as one word, for angles that are no multiples of π/4."""

from libc.string cimport memset

from pzxsum.machine.words cimport Word, bit, lowest_bit, popcount


def fill_steps(Word[::1] table, list monomials, list products, Word block, Word order):
    """Set `table` to the phase of each path of a block, in steps of which `order` make a turn.

    The terms are as in `PhaseTable`. Sums wrap round only when the order is a power of two, where that does no harm.
    """
    cdef Word size = table.shape[0], first = block * size, mask, steps, path
    if popcount(size) != 1 or order == 0:
        raise ValueError("A block has a power of two of paths, and a turn at least one step.")
    cdef Word *phases = &table[0]
    memset(phases, 0, size * sizeof(Word))
    for mask, steps in monomials:
        if mask & ~(first + size - 1) == 0:
            phases[mask & (size - 1)] += steps
    with nogil:
        _add_up_subsets(phases, size)
    for forms, steps in products:
        _add_steps(phases, size, first, forms, steps)
    if popcount(order) == 1:
        for path in range(size):
            phases[path] &= order - 1
    else:
        for path in range(size):
            phases[path] %= order


cdef void _add_up_subsets(Word *phases, size_t size) noexcept nogil:
    cdef size_t half = 1, start, path
    while half < size:
        start = 0
        while start < size:
            for path in range(start, start + half):
                phases[path + half] += phases[path]
            start += 2 * half
        half *= 2


cdef int _add_steps(Word *phases, size_t size, Word first, list forms, Word steps) except -1:
    """Bit f of `zeros` says that factor f is 0 on a path. A path differs from the last in a run of low bits."""
    cdef Word[64] toggles
    cdef Word zeros, mask
    cdef size_t path
    cdef int f, j, flip
    cdef Py_ssize_t start
    cdef bytearray is_off = bytearray(size)
    cdef char *off = is_off
    for start in range(0, len(forms), 64):
        zeros = 0
        memset(toggles, 0, sizeof(toggles))
        for f, (mask, flip) in enumerate(forms[start : start + 64]):
            zeros |= <Word>((popcount(mask & first) ^ flip ^ 1) & 1) << f
            for j in range(lowest_bit(size)):
                toggles[j] |= <Word>(popcount(mask & (2 * bit(j) - 1)) & 1) << f
        with nogil:
            for path in range(size):
                off[path] |= zeros != 0
                zeros ^= toggles[lowest_bit(path + 1)]
    for path in range(size):
        phases[path] += steps & (<Word>off[path] - 1)
    return 0
