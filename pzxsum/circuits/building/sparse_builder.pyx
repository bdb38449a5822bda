"""Building a program's sum directly: each wire is an affine form, and each H makes one variable."""

cimport cython
from libc.stdint cimport int64_t

from pzxsum.algebra.packed.angles cimport HALF_PI, PI, Angle
from pzxsum.algebra.packed.polynomials cimport as_polynomial
from pzxsum.algebra.packed.sets cimport Cursor, Form, advance, cursor, first, toggle
from pzxsum.algebra.packed.terms cimport Key, KeyBuffer
from pzxsum.circuits.operations cimport CX, CZ, PHASE, PRODUCT, H, Operation, Operations, X, Z
from pzxsum.machine.words cimport Index, check_index
from pzxsum.rewriting.working cimport WorkingSum

cdef enum:
    # A long wire gets a variable of its own before it can cost the square of its length.
    MAX_WIRE_LENGTH = 96
    MAX_EDGES_PER_GATE = 128
    CHUNK = 256


@cython.final
cdef class Builder:
    cdef WorkingSum work
    cdef Operations operations
    cdef list forms  # One for each wire.
    cdef KeyBuffer edge_ends  # Pairs, of the edges that are yet to be toggled.
    cdef int64_t dense_work  # Grows with the edges made by gates on long wires.

    cdef inline Form form(self, Index wire):
        check_index(wire, len(self.forms))
        return <Form>self.forms[wire]

    cdef int fresh(self, Form form) except -1:
        form.variables.length = form.variables.size = form.constant = 0
        return toggle(&form.variables, self.work.add_variable())

    cdef int hadamard(self, Form form) except -1:
        cdef WorkingSum work = self.work
        cdef Index y = work.add_variable()
        cdef Cursor c = cursor(&form.variables)
        while advance(&c):
            toggle(&work.at(c.at).neighbours, y)
        work.at(y).angle = PI if form.constant else 0
        work.at(y).neighbours, form.variables = form.variables, work.at(y).neighbours
        work.sqrt2_power -= 1
        form.constant = False
        return toggle(&form.variables, y)

    cdef int shorten(self, Form form) except -1:
        self.hadamard(form)
        return self.hadamard(form)

    cdef int cx(self, Form control, Form target) except -1:
        if control is target:
            raise ValueError("A CX gate has one wire twice.")
        target.add(control)
        return self.shorten(target) if target.variables.size > MAX_WIRE_LENGTH else 0

    cdef inline int add_edge(self, Index x, Index y) except -1:
        self.edge_ends.push(x)
        return self.edge_ends.push(y)

    cdef int toggle_edges(self) except -1:
        """In the order of the far end, so that each set grows at its own end, however large the sum is."""
        cdef WorkingSum work = self.work
        cdef const Index *ends = self.edge_ends.items
        cdef Index i, y, count = self.edge_ends.length
        cdef bytearray room = bytearray((<int64_t>work.slot_count + 1 + count) * sizeof(Index))
        cdef Index *stops = <Index *><char *>room
        cdef Index *near_ends = stops + work.slot_count + 1
        for i in range(count):
            stops[ends[i] + 1] += 1
        for y in range(work.slot_count):
            stops[y + 1] += stops[y]
        for i in range(count):
            near_ends[stops[ends[i]]] = ends[i ^ 1]
            stops[ends[i]] += 1
        for y in range(work.slot_count):
            for i in range(stops[y - 1] if y else 0, stops[y]):
                toggle(&work.at(near_ends[i]).neighbours, y)
            work.tick(4 * <int64_t>(stops[y] - (stops[y - 1] if y else 0)))
        return 0

    cdef int cz(self, Form a, Form b) except -1:
        cdef Index x, y
        if a.variables.size == 1 == b.variables.size and (x := first(&a.variables)) != (y := first(&b.variables)):
            self.work.at(x).angle += PI if b.constant else 0
            self.work.at(y).angle += PI if a.constant else 0
            self.work.constant_angle += PI if a.constant and b.constant else 0
            return self.add_edge(x, y)
        while a.variables.size * b.variables.size > MAX_EDGES_PER_GATE:
            self.shorten(a if a.variables.size > b.variables.size else b)
        self.dense_work += a.variables.size * b.variables.size
        return self.work.add_form_pair(a, b)

    cdef int phase(self, Form form, Angle angle) except -1:
        if angle & ~PI == HALF_PI:
            if form.variables.size * form.variables.size > 2 * MAX_EDGES_PER_GATE:
                self.shorten(form)
            self.dense_work += form.variables.size * form.variables.size // 2
        return self.work.add_form(form, angle)

    cdef int product(self, const Index *wires, Index count, Angle angle) except -1:
        cdef Index i
        if count == 3 and angle == PI and self.adds_ccz(wires):
            return 0
        return self.work.add_forms([self.form(wires[i]) for i in range(count)], angle)

    cdef bint adds_ccz(self, const Index *wires) except -1:
        """The commonest product is on three variables, perhaps negated, and needs no echelon form."""
        cdef Index xs[3]
        cdef bint is_negated[3]
        cdef Index i, j, k
        for i in range(3):
            if self.form(wires[i]).variables.size != 1:
                return False
            xs[i], is_negated[i] = first(&self.form(wires[i]).variables), self.form(wires[i]).constant
        if xs[0] == xs[1] or xs[1] == xs[2] or xs[0] == xs[2]:
            return False
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            if is_negated[i]:
                self.add_edge(xs[j], xs[k])
            self.work.at(xs[i]).angle += PI if is_negated[j] and is_negated[k] else 0
        self.work.constant_angle += PI if is_negated[0] and is_negated[1] and is_negated[2] else 0
        i, k = min(xs[0], xs[1], xs[2]), max(xs[0], xs[1], xs[2])
        xs[0], xs[1], xs[2] = i, xs[0] ^ xs[1] ^ xs[2] ^ i ^ k, k
        self.work.add_keyed_monomial(Key(&xs[0], 3), PI)
        return True

    cdef int project(self, Form form, bint value) except -1:
        form.constant ^= value
        if form.variables.size:
            self.hadamard(form)
            self.work.sqrt2_power -= 1
        elif form.constant:
            self.work.is_zero = True
        form.variables.length, form.variables.size, form.constant = 0, 0, value
        return 0

    cdef int apply(self, const Operation *operation) except -1:
        cdef Index pair[2]
        cdef const Index *wires
        cdef Index count = self.operations.wires_of(operation, pair, &wires)
        cdef Form form = self.form(wires[0])
        if operation.code == CZ:
            return self.cz(form, self.form(wires[1]))
        if operation.code == Z:
            return self.work.add_form(form, PI)
        if operation.code == CX:
            return self.cx(form, self.form(wires[1]))
        if operation.code == H:
            return self.hadamard(form)
        if operation.code == X:
            form.constant ^= True
            return 0
        if operation.code == PHASE:
            return self.phase(form, self.work.angles.taken_from(self.operations.angles, operation.b))
        if operation.code == PRODUCT:
            return self.product(wires, count, self.work.angles.taken_from(self.operations.angles, operation.b))
        return self.project(form, operation.b)


def build_sparse(program, WorkingSum work not None, dense_work_per_gate=None):
    cdef Builder builder = Builder()
    cdef Operations operations = <Operations?>program.operations
    cdef Index position
    cdef double allowance = float("inf") if dense_work_per_gate is None else dense_work_per_gate
    program.check_wires()
    builder.work, builder.operations, builder.edge_ends = work, operations, KeyBuffer()
    builder.forms = [Form.__new__(Form) for _ in range(program.wire_count)]
    for wire in program.inputs:
        builder.fresh(builder.form(wire))
    inputs = [as_polynomial(builder.form(wire), work.monomials) for wire in program.inputs]
    work.multiply(program.scalar)
    for position in range(operations.length):
        builder.apply(operations.at(position))
        if (position + 1) % CHUNK == 0:
            work.tick(16 * CHUNK)
            if builder.dense_work > allowance * position:
                return False
    builder.toggle_edges()
    work.put_wires([as_polynomial(builder.form(wire), work.monomials) for wire in program.outputs], inputs)
    work.audit()
    return True
