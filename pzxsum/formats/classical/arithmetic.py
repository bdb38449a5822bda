"""Arithmetic on rows of signals, least significant first, modulo 2 to the power of their length."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from pzxsum.circuits.classical.formulas import FALSE, TRUE, Logic, Signal, Step
from pzxsum.formats.clock import timed
from pzxsum.formats.limits import Allowance, surcharge

Row: TypeAlias = Sequence[Signal]

_STEPS_PER_SUM = 5


def row_of(number: int, width: int) -> list[Signal]:
    """A number in two's complement.

    >>> row_of(6, 4), row_of(-2, 3)
    ([0, 1, 1, 0], [0, 1, 1])
    """
    return list(map(int, format(number % (1 << width), "b").zfill(width)[::-1][:width]))


def inverted(row: Iterable[Signal]) -> list[Signal]:
    return [signal ^ 1 for signal in row]


def _varying(row: Row) -> int:
    return sum(signal > TRUE for signal in row)


class Arithmetic(Logic):
    """A logic in which each step after the first counts as a gate. Both rows of an operation are as long."""

    def __init__(self, allowance: Allowance) -> None:
        super().__init__()
        self.allowance = allowance

    def _step(self, step: Step) -> Signal:
        self.allowance.spend(bool(self._steps) + surcharge(len(step.operands)))
        return super()._step(step)

    def charge(self, parts: int) -> None:
        """Counts work that may fold away and leave no step."""
        self.allowance.spend(surcharge(parts))

    def _majority(self, *signals: Signal) -> Signal:
        least, first, second = sorted(signals)
        if least <= TRUE:
            return self.any([first, second]) if least else self.all([first, second])
        return self.parity([least, self.all([self.parity([least, first]), self.parity([least, second])])])

    def differences(self, left: Row, right: Row) -> list[Signal]:
        return [a ^ b if b <= TRUE else self.parity([a, b]) for a, b in zip(timed(left), right, strict=True)]

    def equal(self, left: Row, right: Row) -> Signal:
        return self.all(inverted(self.differences(left, right)))

    def less(self, left: Row, right: Row) -> Signal:
        """For rows without a sign."""
        borrow = FALSE
        for a, b in zip(timed(left), right, strict=True):
            borrow = self._majority(a ^ 1, b, borrow)
        return borrow

    def selected(self, test: Signal, chosen: Row, otherwise: Row) -> list[Signal]:
        self.charge(len(chosen))
        return [self.select(test, a, b) for a, b in zip(timed(chosen), otherwise, strict=True)]

    def add(self, left: Row, right: Row, carry: Signal = FALSE) -> list[Signal]:
        self.charge(len(left))
        total = []
        for a, b in zip(timed(left), right, strict=True):
            total.append(self.parity([a, b, carry]))
            carry = self._majority(a, b, carry)
        return total

    def subtract(self, left: Row, right: Row) -> list[Signal]:
        return self.add(left, inverted(right), TRUE)

    def negated_if(self, test: Signal, row: Row) -> list[Signal]:
        return self.add(self.differences(row, [test] * len(row)), [FALSE] * len(row), test)

    def multiply(self, left: Row, right: Row) -> list[Signal]:
        self.allowance.require(_varying(left) * _varying(right) * _STEPS_PER_SUM // 2)
        total = [FALSE] * len(left)
        for place, digit in enumerate(right):
            if digit != FALSE:
                term = [self.all([digit, signal]) for signal in left[: len(left) - place]]
                total[place:] = self.add(total[place:], term)
        return total

    def power(self, base: Row, exponent: Row) -> list[Signal]:
        total = row_of(1, len(base))
        for digit in reversed(exponent):
            total = self.multiply(total, total)
            if digit != FALSE:
                total = self.selected(digit, self.multiply(base, total), total)
        return total

    def divide(self, left: Row, right: Row) -> tuple[list[Signal], list[Signal]]:
        """The quotient and remainder of rows without a sign. Dividing by 0 gives all ones, and `left`."""
        self.allowance.require(_varying(left) * _varying(right) * _STEPS_PER_SUM)
        length = max((place + 1 for place, signal in enumerate(right) if signal != FALSE), default=0)
        # The remainder is below the divisor, and so no longer, unless that can be 0.
        divisor = [*(right[:length] if TRUE in right else right), FALSE]
        quotient, rest = [], [FALSE] * (len(divisor) - 1)
        for digit in reversed(left):
            rest = [digit, *rest]
            quotient.append(self.less(rest, divisor) ^ 1)
            rest = self.selected(quotient[-1], self.subtract(rest, divisor), rest)[:-1]
        return quotient[::-1], rest + [FALSE] * (len(left) - len(rest))

    def shifted_down(self, row: Row, distance: Row, filler: Signal = FALSE) -> list[Signal]:
        useful = len(row).bit_length()
        for place, digit in enumerate(distance[:useful]):
            row = self.selected(digit, [*row[1 << place :], *[filler] * min(1 << place, len(row))], row)
        return self.selected(self.any(distance[useful:]), [filler] * len(row), row)

    def rotated_down(self, row: Row, distance: Row) -> list[Signal]:
        for place, digit in enumerate(distance if row else ()):
            cut = pow(2, place, len(row))
            row = self.selected(digit, [*row[cut:], *row[:cut]], row)
        return list(row)

    def count(self, row: Row) -> list[Signal]:
        """How many of the signals are 1."""
        if len(row) < 2:
            return list(row)
        width = len(row).bit_length()
        halves = self.count(row[: len(row) // 2]), self.count(row[len(row) // 2 :])
        left, right = (half + [FALSE] * (width - len(half)) for half in halves)
        return self.add(left, right)
