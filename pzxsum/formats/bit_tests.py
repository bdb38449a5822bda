"""Classical tests, as far as they come down to "these bits have these values" or its opposite."""

from collections.abc import Sequence
from typing import NamedTuple

from pyzx.circuit.gates import Gate

from pzxsum.conversion.gates import Conditioned
from pzxsum.errors import UnsupportedError
from pzxsum.formats.phases import with_one_global_phase


class BitTest(NamedTuple):
    """Whether each bit in `values` has its value, or if `is_negated`, whether one of them does not."""

    values: dict[int, int]
    is_negated: bool = False

    def opposite(self) -> "BitTest":
        if len(self.values) == 1 and not self.is_negated:
            return BitTest({bit: 1 - value for bit, value in self.values.items()})
        return BitTest(self.values, not self.is_negated)

    def choose(self, gates: list[Gate], otherwise: list[Gate]) -> list[Gate]:
        """The gates that run one of two branches, according to this test."""
        branches = (otherwise, gates) if self.is_negated else (gates, otherwise)
        if not self.values:
            return branches[0]
        return [Conditioned(self.values, self.values.values(), *map(with_one_global_phase, branches))]


_NEVER = BitTest({}, is_negated=True)


def equals(bits: Sequence[int], number: int) -> BitTest:
    """Whether a register holds a number. Its first bit is the least significant.

    >>> equals([4, 5], 2).values
    {4: 0, 5: 1}
    """
    if number < 0:
        raise UnsupportedError("Bits are compared with a negative number. Give their unsigned value.")
    if number >> len(bits):
        return _NEVER
    digits = format(number, "b").zfill(len(bits))[::-1]
    return BitTest(dict(zip(bits, map(int, digits), strict=False)))


def all_of(tests: Sequence[BitTest]) -> BitTest:
    if len(tests) == 1:
        return tests[0]
    if _NEVER in tests:
        return _NEVER
    values: dict[int, int] = {}
    for test in tests:
        if test.is_negated:
            raise UnsupportedError("This mix of 'and', 'or' and 'not' is not supported. Nest simpler tests.")
        if any(values.setdefault(bit, value) != value for bit, value in test.values.items()):
            return _NEVER
    return BitTest(values)


def any_of(tests: Sequence[BitTest]) -> BitTest:
    return all_of([test.opposite() for test in tests]).opposite()
