"""Building a program's sum directly: each wire is an affine form, and each H makes one variable."""

cimport cython
from libc.stdint cimport int64_t

from pzxsum.algebra.packed.angles cimport HALF_PI, PI, Angle
from pzxsum.algebra.packed.polynomials cimport as_polynomial
from pzxsum.algebra.packed.sets cimport Cursor, Form, advance, cursor, first, toggle
from pzxsum.algebra.packed.terms cimport Key
from pzxsum.circuits.operations cimport CX, CZ, PHASE, PRODUCT, H, Operation, Operations, X, Z
from pzxsum.machine.words cimport Index, check_index
from pzxsum.rewriting.working cimport WorkingSum

cdef enum:
    # A long wire gets a variable of its own before it can cost the square of its length.
    MAX_WIRE_LENGTH = 96
    MAX_EDGES_PER_GATE = 128
    CHUNK = 256
    SHORT_PRODUCT = 4


@cython.final
cdef class Builder:
    cdef WorkingSum work
    cdef Operations operations
    cdef list forms  # One for each wire.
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

    cdef int cz(self, Form a, Form b) except -1:
        cdef Index x, y
        if a.variables.size == 1 == b.variables.size and (x := first(&a.variables)) != (y := first(&b.variables)):
            self.work.at(x).angle += PI if b.constant else 0
            self.work.at(y).angle += PI if a.constant else 0
            self.work.constant_angle += PI if a.constant and b.constant else 0
            return self.work.toggle_edge(x, y)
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
        if count <= SHORT_PRODUCT and self.adds_monomials(wires, count, angle):
            return 0
        return self.work.add_forms([self.form(wires[i]) for i in range(count)], angle)

    cdef bint adds_monomials(self, const Index *wires, Index count, Angle angle) except -1:
        """The commonest product, that of different variables, needs no echelon form."""
        cdef Index variables[SHORT_PRODUCT]
        cdef Index i, place, x
        cdef Form form
        for i in range(count):
            form = self.form(wires[i])
            if form.variables.size != 1 or form.constant:
                return False
            x, place = first(&form.variables), i
            while place and variables[place - 1] >= x:
                if variables[place - 1] == x:
                    return False
                variables[place] = variables[place - 1]
                place -= 1
            variables[place] = x
        self.work.add_keyed_monomial(Key(&variables[0], count), angle)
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
    builder.work, builder.operations = work, operations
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
    work.put_wires([as_polynomial(builder.form(wire), work.monomials) for wire in program.outputs], inputs)
    work.audit()
    return True
