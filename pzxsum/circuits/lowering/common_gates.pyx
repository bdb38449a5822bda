"""Reading the commonest gates straight into an array. Anything unusual is left to `UnitaryLowering.add`."""

from cpython.dict cimport PyDict_GetItemWithError
from cpython.list cimport PyList_GET_ITEM
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.object cimport PyObject
from libc.stdint cimport int64_t

from pzxsum.algebra.packed.angles cimport PI, RESIDUE_BITS, Angle
from pzxsum.circuits.operations cimport CX, CZ, PHASE, H, Operations, X, Z
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, lowest_bit, prefetch

from fractions import Fraction

from pyzx.circuit import gates as zx

cdef object FRACTION = Fraction
cdef object CZ_GATE = zx.CZ, CNOT = zx.CNOT, HAD = zx.HAD, CCZ = zx.CCZ, TOFFOLI = zx.Tofolli, CPHASE = zx.CPhase
cdef object Z_GATE = zx.Z, S_GATE = zx.S, T_GATE = zx.T, Z_PHASE = zx.ZPhase
cdef object NOT = zx.NOT, SX = zx.SX, X_PHASE = zx.XPhase

cdef enum:
    ABSENT = -2
    AHEAD = 12
    HEADER_BYTES = 32  # An object keeps the pointer to its attributes before itself.
    WORK_PER_GATE = 16
    FINEST_BITS = 63 - RESIDUE_BITS


cdef struct KnownWire:  # An entry of the emitter's dict, which is slow to ask at each gate.
    int64_t era  # It holds until the emitter next takes a gate.
    Index wire


cdef class GateReader:
    cdef object emitter
    cdef dict wires
    cdef Operations operations
    cdef Clock clock
    cdef KnownWire *known  # For each qubit that the circuit starts with.
    cdef int64_t known_count, era
    # The readers give all gates of a kind one phase object.
    cdef object last_phase
    cdef Angle last_angle

    def __cinit__(self, emitter, budget):
        self.emitter, self.wires, self.operations = emitter, emitter.wires, <Operations?>emitter.operations
        self.clock = Clock(budget, "reading the gates")
        self.last_phase, self.known_count, self.era = 0, len(self.wires), 1
        self.known = <KnownWire *>PyMem_Calloc(self.known_count, sizeof(KnownWire))
        if self.known == NULL:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.known)

    def read(self, gates):
        cdef list listed = gates if type(gates) is list else list(gates)
        cdef Py_ssize_t position = 0
        self.operations.reserve(self.operations.length + len(listed))
        for gate in listed:
            position += 1
            if position + AHEAD < len(listed):
                prefetch(<char *>PyList_GET_ITEM(listed, position + AHEAD) - HEADER_BYTES)
                prefetch(PyList_GET_ITEM(listed, position + AHEAD))
            self.clock.tick(WORK_PER_GATE)
            if not read_gate(self, gate):
                self.clock.tick(64 * WORK_PER_GATE)
                self.emitter.gate = gate
                self.emitter.add(gate)
                self.era += 1


cdef Index looked_up(GateReader reader, object qubit) except -1:
    """ABSENT for a qubit that is not in the circuit, or has just been measured."""
    cdef PyObject *found = PyDict_GetItemWithError(reader.wires, qubit)
    return ABSENT if found == NULL else <Index><object>found


cdef inline Index wire_of(GateReader reader, object qubit) except -1:
    cdef int overflow = 0
    cdef int64_t number = PyLong_AsLongLongAndOverflow(qubit, &overflow) if type(qubit) is int else -1
    if not 0 <= number < reader.known_count:
        return looked_up(reader, qubit)
    if reader.known[number].era != reader.era:
        reader.known[number] = KnownWire(reader.era, looked_up(reader, qubit))
    return reader.known[number].wire


cdef bint read_angle(GateReader reader, object phase, Angle *angle) except -1:
    """False for anything but a plain number. It may be a symbol without a value, and the error names the gate."""
    cdef int overflow = 0, other_overflow = 0
    cdef int64_t numerator = 0, denominator = 1
    if phase is not reader.last_phase:
        if type(phase) is FRACTION:
            numerator = PyLong_AsLongLongAndOverflow(phase._numerator, &overflow)
            denominator = PyLong_AsLongLongAndOverflow(phase._denominator, &other_overflow)
        elif type(phase) is int:
            numerator = PyLong_AsLongLongAndOverflow(phase, &overflow)
        else:
            return False
        if overflow or other_overflow or denominator & (denominator - 1) or denominator >> FINEST_BITS > 1:
            reader.last_angle = reader.operations.angles.pack(reader.emitter.angle(phase))
        else:
            reader.last_angle = <Angle>numerator << (63 - lowest_bit(denominator))
        reader.last_phase = phase
    angle[0] = reader.last_angle
    return True


cdef bint read_rotation(GateReader reader, object gate, bint is_about_x) except -1:
    cdef Operations operations = reader.operations
    cdef Index wire = wire_of(reader, gate.target)
    cdef Angle angle
    if wire == ABSENT or not read_angle(reader, gate.phase, &angle):
        return False
    if angle == PI:
        operations.push(X if is_about_x else Z, wire, 0)
    elif is_about_x:
        operations.push(H, wire, 0)
        operations.push(PHASE, wire, angle)
        operations.push(H, wire, 0)
    else:
        operations.push(PHASE, wire, angle)
    return True


cdef bint read_pair(GateReader reader, object gate, object kind) except -1:
    cdef Index wires[2]
    cdef Angle angle = PI
    wires[0], wires[1] = wire_of(reader, gate.control), wire_of(reader, gate.target)
    if ABSENT in (wires[0], wires[1]) or wires[0] == wires[1]:
        return False
    if kind is CPHASE and not read_angle(reader, gate.phase, &angle):
        return False
    if angle == PI:
        reader.operations.push(CX if kind is CNOT else CZ, wires[0], wires[1])
    else:
        reader.operations.push_product(wires, 2, angle)
    return True


cdef bint read_triple(GateReader reader, object gate, bint is_flip) except -1:
    cdef Index wires[3]
    cdef Index a = wire_of(reader, gate.ctrl1), b = wire_of(reader, gate.ctrl2), c = wire_of(reader, gate.target)
    if ABSENT in (a, b, c) or a == b or b == c or a == c:
        return False
    wires[0], wires[1], wires[2] = a, b, c
    if is_flip:
        reader.operations.push(H, c, 0)
    reader.operations.push_product(wires, 3, PI)
    if is_flip:
        reader.operations.push(H, c, 0)
    return True


cdef bint read_gate(GateReader reader, object gate) except -1:
    """Whether the gate has been appended."""
    cdef Index wire
    cdef object kind = type(gate)
    if kind is CZ_GATE or kind is CNOT or kind is CPHASE:
        return read_pair(reader, gate, kind)
    if kind is Z_GATE or kind is T_GATE or kind is S_GATE or kind is Z_PHASE:
        return read_rotation(reader, gate, False)
    if kind is HAD:
        wire = wire_of(reader, gate.target)
        return wire != ABSENT and reader.operations.push(H, wire, 0) == 0
    if kind is NOT or kind is SX or kind is X_PHASE:
        return read_rotation(reader, gate, True)
    return (kind is CCZ or kind is TOFFOLI) and read_triple(reader, gate, kind is TOFFOLI)
