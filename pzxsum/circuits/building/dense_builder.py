"""Running a program straight through the Clifford kernel, which sums variables out as it goes."""

import numpy as np

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, Angle
from pzxsum.circuits.program import (
    CX,
    CZ,
    PHASE,
    PRODUCT,
    PROJECT,
    H,
    Program,
    X,
    Z,
    is_non_clifford,
    wires_of,
)
from pzxsum.rewriting.dense import DenseSum, add_terms_on
from pzxsum.rewriting.working import WorkingSum

_SPARE_VARIABLES = 96


def form_count(program: Program) -> int:
    """How many affine forms the kernel must keep: the wires, the inputs, and non-Clifford arguments."""
    hard = filter(is_non_clifford, [operation for operation in program.operations if operation[0] >= PHASE])
    arguments = sum(len(wires_of(operation)) for operation in hard)
    return program.wire_count + len(program.inputs) + arguments


def build_dense(program: Program, work: WorkingSum) -> None:
    """Fill an empty working sum, leaving no variable that only Clifford terms see."""
    forms = form_count(program)
    dense = DenseSum(forms + _SPARE_VARIABLES, forms, work.budget)
    kernel = dense.kernel
    # The forms are the inputs, the arguments in time order, and last the wires.
    first_wire = forms - program.wire_count
    rows: list[int] = []
    for used, wire in enumerate(program.inputs):
        rows += (kernel.FRESH, first_wire + wire, 0, kernel.CX, first_wire + wire, used)
    used = len(program.inputs)
    terms: list[tuple[int, Angle]] = []
    pairs, singles = {CX: kernel.CX, CZ: kernel.CZ}, {H: kernel.H, X: kernel.X, PROJECT: kernel.PROJECT}
    for code, a, b in program.operations:
        if code in pairs:
            rows += (pairs[code], first_wire + a, first_wire + b)
        elif code in singles:
            rows += (singles[code], first_wire + a, b)
        elif code == Z or (code == PHASE and not b % HALF_PI):
            rows += (kernel.TURN, first_wire + a, 2 if code == Z else b // HALF_PI % 4)
        else:
            wires = a if code == PRODUCT else (a,)
            terms.append((len(wires), b))
            for wire in wires:
                rows += (kernel.CX, first_wire + wire, used)
                used += 1
    table = np.array(rows, np.int64).reshape(-1, 3)
    position = 0
    while position < len(table):
        work.budget.check("building the sum")
        stop = min(
            len(table),
            position + dense.steps_per_call,
            position + 4 * _SPARE_VARIABLES + 8 * program.wire_count,
        )
        position = dense.call(kernel.run, table, position, stop)
        dense.eliminate()
    work.multiply(program.scalar)
    kept = dense.move_into(work)
    add_terms_on(work, kept[len(program.inputs) :], terms)
    outputs = [boolean.from_affine(kept[first_wire + wire]) for wire in program.outputs]
    work.set_wires(outputs, map(boolean.from_affine, kept[: len(program.inputs)]))
