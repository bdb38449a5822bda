"""Whether a straight-line program gives back its inputs."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_, xor

from pzxsum.algebra.bit_masks import members
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine, Undoing
from pzxsum.synthesis.extraction.quota import Quota

_BITS_AT_ONCE = 16
_STEPS_PER_TERM = 30


def _value(polynomial: Iterable[int], values: Sequence[int], ones: int) -> int:
    return reduce(xor, (reduce(and_, [values[x] for x in members(m)], ones) for m in polynomial), 0)


def _keeps_every_input(program: StraightLine, steps_each: int, quota: Quota) -> bool:
    """Runs many inputs at once, one to a bit."""
    qubits, low, width = len(program.outputs), list[int](), 1
    for _ in range(min(qubits, _BITS_AT_ONCE)):
        low = [*(column | column << width for column in low), (1 << width) - 1 << width]
        width *= 2
    ones, others = (1 << width) - 1, range(qubits - len(low))
    for high in range(1 << len(others)):
        quota.spend(steps_each)
        values = [*low, *(ones * (high >> x & 1) for x in others)]
        for step in program.steps:
            values.append(_value(step, values, ones))
        if [_value(output, values, ones) for output in program.outputs] != values[:qubits]:
            return False
    return True


def is_identity(program: StraightLine, quota: Quota) -> bool:
    """By trying all inputs if they are few, and else by multiplying out every step."""
    qubits = len(program.outputs)
    steps_each = _STEPS_PER_TERM * sum(map(len, program.steps + program.outputs))
    if steps_each << max(0, qubits - _BITS_AT_ONCE) <= quota.steps:
        return _keeps_every_input(program, steps_each, quota)
    undoing = Undoing(program, quota)
    while undoing.steps:
        undoing.multiply_out(undoing.steps[0])
    return undoing.left.table == {1 << x: 1 << x for x in range(qubits)}
