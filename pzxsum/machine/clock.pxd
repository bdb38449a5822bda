# How a compiled loop that holds the GIL stays within its budget.

cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Clock:
    cdef object budget
    cdef str doing  # For the error message.
    cdef int64_t credit  # The work that may still be done before the next look.

    cdef int look(self) except -1

    cdef inline int tick(self, int64_t work) except -1:
        """Report work, in units of a few nanoseconds. Raises on a timeout and on Ctrl-C."""
        self.credit -= work
        return self.look() if self.credit < 0 else 0
