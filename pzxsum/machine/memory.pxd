# Arrays that grow. They are on Python's heap, so they need the GIL, and tracemalloc sees them.

from cpython.mem cimport PyMem_Realloc
from libc.stdint cimport INT32_MAX, int64_t

from pzxsum.machine.words cimport Index


cdef inline void *grown(void *items, Index *capacity, int64_t needed, size_t item_size) except NULL:
    """The array, moved to where it has room for `needed` items. On failure it stays as it was."""
    cdef int64_t room = min(max(needed, 2 * <int64_t>capacity[0], 1), INT32_MAX)
    items = PyMem_Realloc(items, room * item_size) if needed <= room else NULL
    if items == NULL:
        raise MemoryError
    capacity[0] = room
    return items
