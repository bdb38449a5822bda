"""Gates as dense arithmetic, and one-wire blocks as gates again. See steps.pxd."""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport M_PI, M_SQRT1_2, atan2, cos, ldexp, sin, sqrt
from libc.stdint cimport int64_t

from pzxsum.algebra.packed.angles cimport QUARTER_PI, RESIDUE, Angle, AngleTable
from pzxsum.circuits.operations cimport CX, CZ, PHASE, PRODUCT, PROJECT, Code, H, Operation, X, as_operations
from pzxsum.equivalence.numerical.blocks cimport (
    COLUMN, ROW, Factors, add_product, conjugate, identity, split, squared, squared_distance, times
)
from pzxsum.machine.memory cimport grown
from pzxsum.machine.words cimport Word

from pzxsum.algebra import angles as ticks
from pzxsum.algebra.numbers import rounding

cdef double ROUNDING = rounding.ROUNDING, UNIT_ROUNDING = rounding.UNIT_ROUNDING
cdef double PRODUCT_ROUNDING = rounding.PRODUCT_ROUNDING
cdef double DEGENERATE = 1e-13
cdef int TICK_BITS = ticks.PI.bit_length() - 1

cdef enum:
    GATES_IN_A_SWAP = 2
    WORK_PER_GATE = 32


cdef struct Gate:
    Code code
    Word wires, target  # As bits of an index.


cdef int set_unit(Complex *value, AngleTable angles, Angle angle) except -1:
    """e^{i·angle}, to within UNIT_ROUNDING."""
    cdef Angle quarters = (angle + QUARTER_PI) >> 62
    cdef double rest = ldexp(<double><int64_t>((angle & ~RESIDUE) - (quarters << 62)), -63)
    if angle & RESIDUE:
        rest += ldexp(angles.residues[angle & RESIDUE], -TICK_BITS)
    value[0] = Complex(cos(rest * M_PI), sin(rest * M_PI))
    if quarters & 1:
        value[0] = Complex(-value.im, value.re)
    if quarters & 2:
        value[0] = Complex(-value.re, -value.im)
    return 0


cdef inline void act(Gate gate, Complex factor, Complex *entries, Word length) noexcept:
    """On the entries in which all the gate's wires are 1, and their partners across the target."""
    cdef Word i = gate.wires
    cdef Complex one, zero
    while i < length:
        one = entries[i]
        if gate.code == H:
            zero = entries[i ^ gate.target]
            entries[i ^ gate.target] = Complex((zero.re + one.re) * M_SQRT1_2, (zero.im + one.im) * M_SQRT1_2)
            entries[i] = Complex((zero.re - one.re) * M_SQRT1_2, (zero.im - one.im) * M_SQRT1_2)
        elif gate.code == X or gate.code == CX:
            entries[i], entries[i ^ gate.target] = entries[i ^ gate.target], one
        else:
            entries[i] = times(one, factor)
        i = (i + 1) | gate.wires


cdef double gate_rounding(Index roundings, double columns) noexcept:
    """What gates lose in operator norm: once for each one's own entries, and once in each column."""
    return roundings * (UNIT_ROUNDING + 3 * ROUNDING * sqrt(columns))


@cython.final
cdef class Steps:
    def __cinit__(self, operations, Index wires, budget):
        cdef Index position, room = 0
        self.operations, self.wires, self.clock = as_operations(operations), wires, Clock(budget, "multiplying gates")
        if self.operations.wire_bound > wires or self.operations.count_of(PROJECT):
            raise ValueError(f"The operations are not a unitary on {wires} wires")
        self.members = <Member *>grown(NULL, &room, self.operations.length, sizeof(Member))
        room = 0
        self.tops = <Index *>grown(NULL, &room, wires, sizeof(Index))
        for position in range(wires):
            self.tops[position] = NONE
        for position in range(self.operations.length):
            self.clock.tick(WORK_PER_GATE)
            add_member(self, position)

    def __dealloc__(self):
        PyMem_Free(self.members)
        PyMem_Free(self.items)
        PyMem_Free(self.contacts)
        PyMem_Free(self.tops)

    cdef double apply(self, Index step, Way way, Block block) except -1:
        cdef Index pair[2]
        cdef const Index *wires
        cdef Gate gate
        cdef Complex factor
        cdef int side = COLUMN if way == PRECEDE else ROW
        cdef Index i, position = self.items[step].first if way == RUN else self.items[step].last
        while position != NONE:  # Each gate is its own transpose.
            gate = Gate(self.operations.at(position).code, 0, 0)
            for i in range(self.operations.wires_of(self.operations.at(position), pair, &wires)):
                gate.target = block.bit_of(2 * wires[i] + side)
                gate.wires |= gate.target
            factor = self.members[position].factor
            act(gate, conjugate(factor) if way == UNDO else factor, block.entries, block.length())
            self.clock.tick(WORK_PER_GATE + block.length())
            position = self.members[position].later if way == RUN else self.members[position].earlier
        for i in reversed(range(self.items[step].width)):
            block.move_to_front(2 * self.contacts_of(step)[i].wire + side)
        cdef bint is_state = block.first_leg(COLUMN).number & 1 == ROW
        return gate_rounding(self.items[step].roundings, 1 if is_state else 1 << block.leg_count // 2)

    cdef int write(self, Index step, Operations target) except -1:
        cdef Index position = self.items[step].first
        while position != NONE:
            self.clock.tick(WORK_PER_GATE)
            target.push_from(self.operations, self.operations.at(position))
            position = self.members[position].later
        return 0


cdef Index step_for(Steps steps, const Index *wires, Index width) except -1:
    """The last step on these wires if an operation on them can join it, and else a new one."""
    cdef Index i, step = steps.tops[wires[0]]
    cdef bint can_join = step != NONE and (width == 1 or width == steps.items[step].width)
    for i in range(1, width):
        can_join &= steps.tops[wires[i]] == step
    if can_join:
        return step
    cdef int64_t end = <int64_t>steps.contact_count + width
    if steps.count == steps.capacity:
        steps.items = <Step *>grown(steps.items, &steps.capacity, steps.count + 1L, sizeof(Step))
    if end > steps.contact_capacity:
        steps.contacts = <Contact *>grown(steps.contacts, &steps.contact_capacity, end, sizeof(Contact))
    steps.items[steps.count] = Step(NONE, NONE, steps.contact_count, width, 0)
    for i in range(width):
        steps.contacts[steps.contact_count + i] = Contact(wires[i], steps.tops[wires[i]])
        steps.tops[wires[i]] = steps.count
    steps.count, steps.contact_count = steps.count + 1, end
    return steps.count - 1


cdef int add_member(Steps steps, Index position) except -1:
    cdef Index pair[2]
    cdef const Index *wires
    cdef const Operation *operation = steps.operations.at(position)
    cdef Index width = steps.operations.wires_of(operation, pair, &wires)
    cdef Index number = step_for(steps, wires, width)
    cdef Step *step = &steps.items[number]
    cdef bint has_angle = operation.code == PHASE or operation.code == PRODUCT
    cdef Member *member = &steps.members[position]
    member.earlier, member.later = step.last, NONE
    member.factor = Complex(-1, 0)
    if has_angle:
        set_unit(&member.factor, steps.operations.angles, operation.b)
    if step.last == NONE:
        step.first = position
    else:
        steps.members[step.last].later = position
    step.last = position
    step.roundings += has_angle or operation.code == H
    return 0


cdef inline double radians_of(Complex value) noexcept:
    return atan2(value.im, value.re)


cdef tuple euler_phases(Block block):
    """The rotations about Z, X and Z in turn that make a one-wire block but for a global phase, in units of π."""
    cdef Word row = block.first_leg(ROW).bit, column = block.first_leg(COLUMN).bit
    cdef Complex a = block.entries[0], b = block.entries[column], determinant = times(a, block.entries[3])
    add_product(&determinant, Complex(-b.re, -b.im), block.entries[row])
    cdef double root = radians_of(determinant) / 2, left = sqrt(squared(a)), right = sqrt(squared(b))
    cdef double total = root - radians_of(a), difference = radians_of(Complex(-b.im, b.re)) - root
    if left * right < DEGENERATE:  # One of the two is noise, so let the last rotation vanish.
        total = difference = total if left > right else difference
    return (total + difference) / M_PI, 2 * atan2(right, left) / M_PI, (total - difference) / M_PI


@cython.final
cdef class Synthesis:
    def __cinit__(self):
        self.operations, self.turn.re = Operations(), 1

    @property
    def phase(self):
        return complex(self.turn.re, self.turn.im)

    cdef int add_block(self, Block block, Index wire) except -1:
        """A one-wire block, as three rotations."""
        cdef Block one = identity(0, 0)
        cdef Complex *made = one.entries
        cdef Word row = block.first_leg(ROW).bit
        cdef Complex factor = Complex(1, 0), overlap = Complex(0, 0)
        cdef double missed = 0
        cdef int i
        for i, phase in enumerate(euler_phases(block)):
            if i:
                self.operations.push(H, wire, 0)
                act(Gate(H, row, row), factor, made, 4)
            angle = self.operations.angles.pack(int(ldexp(phase, TICK_BITS)))
            self.operations.push(PHASE, wire, angle)
            set_unit(&factor, self.operations.angles, angle)
            act(Gate(PHASE, row, row), factor, made, 4)
        for i in range(4):
            add_product(&overlap, conjugate(made[i]), block.entries[i])
        cdef Complex turn = Complex(cos(radians_of(overlap)), sin(radians_of(overlap)))
        for i in range(4):
            missed += squared_distance(block.entries[i], times(turn, made[i]))
        self.turn = times(self.turn, turn)
        self.error += sqrt(missed) + gate_rounding(5, 2) + 3 * PRODUCT_ROUNDING + UNIT_ROUNDING
        return 0


cdef Factors as_two_gates(Steps steps, Index step, double threshold):
    """A step on two wires as a gate on each, perhaps with a swap."""
    cdef Index position = steps.items[step].first, entangling = 0
    cdef const Contact *contacts = steps.contacts_of(step)
    while position != NONE:
        entangling += steps.operations.at(position).code in (CX, CZ, PRODUCT)
        position = steps.members[position].later
    if steps.items[step].width != 2 or entangling < GATES_IN_A_SWAP:
        return None
    cdef Block block = identity(contacts[0].wire, contacts[0].wire).beside(identity(contacts[1].wire, contacts[1].wire))
    cdef double lost = steps.apply(step, RUN, block)
    cdef Factors found = split(block, threshold)
    if found is not None:
        found.error += lost
    return found


cdef void rename_from(Operations operations, Index start, const Index *names) noexcept:
    cdef Operation *operation
    cdef Index position, i
    for position in range(start, operations.length):
        operation = &operations.items[position]
        if operation.code == PRODUCT:
            for i in range(operation.a + 1, operation.a + 1 + operations.pool[operation.a]):
                operations.pool[i] = names[operations.pool[i]]
        else:
            operation.a = names[operation.a]
        if operation.code == CZ or operation.code == CX:
            operation.b = names[operation.b]


def unrouted(Steps steps not None, double threshold):
    cdef Synthesis result = Synthesis()
    cdef bytearray room = bytearray(steps.wires * sizeof(Index))
    cdef Index *names = <Index *><char *>room
    cdef Factors found
    cdef Index step, start, first, second
    for start in range(steps.wires):
        names[start] = start
    for step in range(steps.count):
        found = as_two_gates(steps, step, threshold)
        if found is None:
            start = result.operations.length
            steps.write(step, result.operations)
            rename_from(result.operations, start, names)
            continue
        first, second = names[found.part.first_leg(COLUMN).number >> 1], names[found.rest.first_leg(COLUMN).number >> 1]
        names[found.part.first_leg(ROW).number >> 1], names[found.rest.first_leg(ROW).number >> 1] = first, second
        result.error += found.error
        result.add_block(found.part, first)
        result.add_block(found.rest, second)
    result.operations.wire_bound = steps.wires
    return result, [names[start] for start in range(steps.wires)]
