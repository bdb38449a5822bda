# A unitary circuit as *steps*: runs of gates on the same wires, which are taken into a block together.

cimport cython

from pzxsum.circuits.operations cimport Operations
from pzxsum.equivalence.numerical.blocks cimport Block, Complex
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, check_index

cdef enum:
    NONE = -1


cdef struct Member:
    # An operation's part in its step.
    Index earlier, later  # The positions of its neighbours there.
    Complex factor  # If it is diagonal, what it multiplies by.


cdef struct Contact:
    Index wire
    Index below  # The step before on that wire.


cdef struct Step:
    Index first, last  # The positions of its operations.
    Index start, width  # Of its contacts, one for each wire.
    Index roundings  # The number of its operations that round.


cdef enum Way:
    RUN  # The step times the block.
    UNDO  # The step's inverse times the block.
    PRECEDE  # The block times the step.


@cython.final
cdef class Steps:
    cdef Operations operations
    cdef Clock clock
    cdef Member *members  # For each operation.
    cdef Step *items  # In an order in which they can be run.
    cdef Contact *contacts
    cdef Index *tops  # The last step on each wire.
    cdef readonly Index wires
    cdef Index count, capacity, contact_count, contact_capacity

    # The block must have the legs. It changes in place, and the result bounds what that has lost.
    cdef double apply(self, Index step, Way way, Block block) except -1
    cdef int write(self, Index step, Operations target) except -1

    cdef inline const Contact *contacts_of(self, Index step) noexcept:
        check_index(step, self.count)
        return &self.contacts[self.items[step].start]


@cython.final
cdef class Synthesis:
    cdef readonly Operations operations
    cdef Complex turn
    cdef readonly double error

    cdef int add_block(self, Block block, Index wire) except -1


cdef tuple euler_phases(Block block)
