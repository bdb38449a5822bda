# cython: boundscheck=True
"""Running a program straight through the Clifford kernel, which sums variables out as it goes.

The forms are the wires, the inputs, and then the arguments of the non-Clifford terms in time order.
"""

from libc.stdint cimport int64_t

from pzxsum.algebra.packed.angles cimport HALF_PI
from pzxsum.algebra.packed.polynomials cimport as_polynomial
from pzxsum.circuits.operations cimport CX, CZ, PROJECT, H, Operation, Operations, X, Z, is_non_clifford
from pzxsum.machine.words cimport Index
from pzxsum.rewriting.clifford.clifford_kernel cimport DenseSum
from pzxsum.rewriting.working cimport WorkingSum

cdef enum:
    SPARE_VARIABLES = 32


cdef int apply_clifford(DenseSum dense, const Operation *operation) except -1:
    if operation.code == CX:
        dense.add(operation.a, <Index>operation.b)
    elif operation.code == X:
        dense.flip(operation.a)
    elif operation.code == H:
        dense.hadamard(operation.a)
    elif operation.code == CZ:
        dense.sign(operation.a, <Index>operation.b)
    elif operation.code == PROJECT:
        dense.project(operation.a, operation.b)
    else:
        dense.turn(operation.a, 2 if operation.code == Z else operation.b // HALF_PI)
    return dense.clock.tick(dense.bits.words)


def form_count(program):
    cdef Operations operations = <Operations?>program.operations
    cdef Index position
    cdef Index pair[2]
    cdef const Index *wires
    cdef int64_t arguments = 0
    for position in range(operations.length):
        if is_non_clifford(operations.at(position)):
            arguments += operations.wires_of(operations.at(position), pair, &wires)
    return program.wire_count + len(program.inputs) + arguments


def build_dense(program, WorkingSum work not None):
    cdef Operations operations = <Operations?>program.operations
    room = form_count(program)
    cdef DenseSum dense = DenseSum(room + SPARE_VARIABLES, room, work)
    cdef Index position, i, count, used = program.wire_count + len(program.inputs)
    cdef Index pair[2]
    cdef const Index *wires
    cdef const Operation *operation
    cdef list terms = []
    program.check_wires()
    for _ in range(program.wire_count):
        dense.add_form()
    for wire in program.inputs:
        dense.fresh(wire)
        dense.add(wire, dense.add_form())
    for position in range(operations.length):
        operation = operations.at(position)
        if not is_non_clifford(operation):
            apply_clifford(dense, operation)
            continue
        count = operations.wires_of(operation, pair, &wires)
        terms.append((count, work.angles.taken_from(operations.angles, operation.b)))
        for i in range(count):
            dense.add(wires[i], dense.add_form())
    work.multiply(program.scalar)
    forms = dense.move_into(work, program.wire_count)
    inputs = [as_polynomial(form, work.monomials) for form in forms[program.wire_count : used]]
    for count, angle in terms:
        work.add_forms(forms[used : used + count], angle)
        used += count
    work.put_wires([as_polynomial(forms[wire], work.monomials) for wire in program.outputs], inputs)
