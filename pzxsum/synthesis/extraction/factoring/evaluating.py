"""What a straight-line program computes, in a form that does not depend on how it is written."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import and_, xor

from pzxsum.algebra.bit_masks import members
from pzxsum.synthesis.extraction.factoring.polynomials import Flip, Table
from pzxsum.synthesis.extraction.factoring.truth_tables import transformed
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine, Undoing
from pzxsum.synthesis.extraction.quota import Quota

FEW_INPUTS = 22
_BITS_AT_ONCE = 16
_STEPS_PER_TERM = 20


def _value(polynomial: Iterable[int], values: Sequence[int], ones: int) -> int:
    return reduce(xor, (reduce(and_, [values[x] for x in members(m)], ones) for m in polynomial), 0)


def _truth_tables(program: StraightLine, quota: Quota) -> Iterator[list[int]]:
    """The outputs for every input, in pieces. Many inputs run at once, one to a bit."""
    qubits, low, width = len(program.outputs), list[int](), 1
    for _ in range(min(qubits, _BITS_AT_ONCE)):
        low = [*(column | column << width for column in low), (1 << width) - 1 << width]
        width *= 2
    ones, others = (1 << width) - 1, range(qubits - len(low))
    for high in range(1 << len(others)):
        quota.spend(_STEPS_PER_TERM * sum(map(len, program.steps + program.outputs)))
        values = [*low, *(ones * (high >> x & 1) for x in others)]
        for step in program.steps:
            values.append(_value(step, values, ones))
        yield [_value(output, values, ones) for output in program.outputs]


def _multiplied_out(program: StraightLine, quota: Quota) -> Table:
    undoing = Undoing(program, quota)
    while undoing.steps:
        undoing.multiply_out(undoing.steps[0])
    return undoing.left.table


def without_steps(program: StraightLine, quota: Quota) -> StraightLine | None:
    """Each output as a polynomial in the inputs, however large the steps would be. None if the inputs are many."""
    qubits = len(program.outputs)
    if qubits > _BITS_AT_ONCE:
        return None
    (columns,) = _truth_tables(program, quota)
    quota.spend(qubits << qubits)
    digits = (reversed(f"{column:b}") for column in columns)
    ones = ([point for point, digit in enumerate(column) if digit == "1"] for column in digits)
    return StraightLine([], [transformed(points, qubits) for points in ones])


def is_undone_by(program: StraightLine, flips: Sequence[Flip], pauses: Sequence[int], quota: Quota) -> bool:
    """Whether the flips are the program. Multiplying out each step at its pause keeps the polynomials small."""
    undoing, done = Undoing(program, quota), 0
    for pause in pauses:
        undoing.flip_inputs(flips[done:pause])
        undoing.multiply_out(undoing.steps[0])
        done = max(done, pause)
    undoing.flip_inputs(flips[done:])
    return undoing.left.table == {1 << x: 1 << x for x in range(undoing.qubits)}


def are_equal(a: StraightLine, b: StraightLine, quota: Quota) -> bool:
    """By trying all inputs if they are few, and else by multiplying out every step."""
    if len(a.outputs) > FEW_INPUTS:
        return _multiplied_out(a, quota) == _multiplied_out(b, quota)
    return all(x == y for x, y in zip(_truth_tables(a, quota), _truth_tables(b, quota), strict=True))
