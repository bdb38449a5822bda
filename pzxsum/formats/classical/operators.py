"""What the operators and casts of OpenQASM and of Qiskit's expressions do to classical values."""

import math
from collections.abc import Sequence
from typing import TypeAlias

from pzxsum.circuits.classical.formulas import FALSE, TRUE, Signal
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.classical import floats
from pzxsum.formats.classical.arithmetic import Arithmetic, Row, inverted
from pzxsum.formats.classical.floats import Table
from pzxsum.formats.classical.words import SIZED, UNSIGNED, Kind, Word, boolean, common_type, literal
from pzxsum.formats.limits import require_within

Value: TypeAlias = Word | Table


def integer(value: Value, role: str) -> Word:
    if isinstance(value, dict):
        raise InputError(f"{role} is a float. Cast it to an integer.")
    return value


def _promoted(word: Word) -> Word:
    """Single bits add up as integers do."""
    return word.unsized() if word.kind is Kind.BOOL else word


def _result(kind: Kind, row: Row) -> Word:
    return Word(kind, row) if kind in SIZED else Word(kind, row).unsized(kind)


def _natural(word: Word, role: str) -> Row:
    if word.sign == TRUE:
        raise InputError(f"{role} is negative. Give 0 or more.")
    return word.unsized().row[:-1] if word.sign == FALSE else word.row


class Calculator(Arithmetic):
    """Works out the values in one statement.

    >>> from pzxsum.formats.limits import Allowance, Limits
    >>> calculator = Calculator(Allowance(Limits()))
    >>> register = Word(Kind.UINT, [calculator.bit(0), calculator.bit(1)])
    >>> calculator.formula(calculator.binary("+", register, literal(1)).row)
    !c[0], c[1] ^ c[0]
    """

    def truth(self, value: Value) -> Signal:
        if isinstance(value, dict):
            return self.any(signal for number, signal in value.items() if number)
        return self.any(value.row)

    def cast(self, value: Value, kind: Kind, width: int | None = None) -> Word:
        if kind is Kind.BOOL:
            return boolean(self.truth(value))
        word = floats.truncated(self, value) if isinstance(value, dict) else value
        self.charge(len(word.row) + (width or 0))
        return word.unsized() if width is None else Word(kind, word.resized(width))

    def unary(self, symbol: str, value: Value) -> Value:
        if symbol == "!":
            return boolean(self.truth(value) ^ 1)
        if symbol == "+":
            return value
        if symbol == "-":
            if isinstance(value, dict):
                return {-number: signal for number, signal in value.items()}
            return self.binary("-", literal(0), value)
        word = integer(value, "The operand of ~")
        self.charge(len(word.row))
        return Word(Kind.MASK if word.kind is Kind.LITERAL else word.kind, inverted(word.row))

    def binary(self, symbol: str, left: Value, right: Value) -> Value:
        if symbol in ("&&", "||"):
            truths = self.truth(left), self.truth(right)
            return boolean(self.all(truths) if symbol == "&&" else self.any(truths))
        if isinstance(left, dict) or isinstance(right, dict):
            return self._on_floats(symbol, left, right)
        self.charge(len(left.row) + len(right.row))
        if symbol in floats.RELATIONS:
            return boolean(self.compare(symbol, left, right))
        if symbol in ("&", "|", "^"):
            return self._bitwise(symbol, left, right)
        if symbol in ("<<", ">>"):
            return self._shift(symbol, _promoted(left), _natural(right, "The distance of a shift"))
        if symbol == "**":
            return self._power(_promoted(left), right)
        return self._arithmetic(symbol, _promoted(left), _promoted(right))

    def _on_floats(self, symbol: str, left: Value, right: Value) -> Value:
        if (
            symbol in floats.RELATIONS
            and isinstance(left, Word)
            and isinstance(right, dict)
            and len(right) == 1
        ):
            (bound,) = right
            if math.isfinite(bound):  # Doubled, so that a half can stand for any fraction, at any width.
                doubled = Word(Kind.WHOLE, [FALSE, *left.unsized().row])
                return boolean(self.compare(symbol, doubled, literal(math.floor(bound) + math.ceil(bound))))
        return floats.combined(self, symbol, floats.table_of(self, left), floats.table_of(self, right))

    def compare(self, symbol: str, left: Word, right: Word) -> Signal:
        for word, other in ((left, right), (right, left)):
            if other.kind is not Kind.LITERAL:
                continue
            if word.kind in UNSIGNED and other.sign:
                raise UnsupportedError("Bits are compared with a negative number. Give their unsigned value.")
            if word.kind is Kind.INT and len(other.row) == len(word.row) + 1 and not other.sign:
                raise UnsupportedError(
                    f"An int[{len(word.row)}] has a sign and cannot hold {other.constant}, "
                    "though some tools let it. Use uint."
                )
        kind, width = common_type(left, right)
        if width is None:
            width = max(len(word.row) + (word.kind in UNSIGNED) for word in (left, right))
        a, b = left.resized(width), right.resized(width)
        if symbol in ("==", "!="):
            return self.equal(a, b) ^ (symbol == "!=")
        if kind not in UNSIGNED:
            a[-1], b[-1] = a[-1] ^ 1, b[-1] ^ 1
        return (self.less(a, b) if symbol in ("<", ">=") else self.less(b, a)) ^ symbol.endswith("=")

    def is_among(self, word: Word, numbers: Sequence[int]) -> Signal:
        self.charge(len(numbers) * len(word.row))
        return self.any([self.compare("==", word, literal(number)) for number in numbers])

    def _bitwise(self, symbol: str, left: Word, right: Word) -> Word:
        kind, width = common_type(left, right)
        width = max(len(left.row), len(right.row)) + 1 if width is None else width
        combine = self.all if symbol == "&" else self.any if symbol == "|" else self.parity
        return _result(kind, list(map(combine, zip(left.resized(width), right.resized(width), strict=True))))

    def _unsized_width(self, width: int, *operands: Word) -> int:
        if width > max(len(operand.row) for operand in operands) + 2:
            require_within(self.allowance.limits, "number_bits", width)
        return width

    def _arithmetic(self, symbol: str, left: Word, right: Word) -> Word:
        kind, width = common_type(left, right)
        if width is None:
            left, right = left.unsized(), right.unsized()
            lengths = len(left.row), len(right.row)
            width = self._unsized_width(sum(lengths) if symbol == "*" else max(lengths) + 1, left, right)
        a, b = left.resized(width), right.resized(width)
        if symbol in ("+", "-"):
            return _result(kind, self.add(a, b) if symbol == "+" else self.subtract(a, b))
        if symbol == "*":
            return _result(kind, self.multiply(a, b))
        if right.constant == 0:
            raise InputError("An expression divides by zero.")
        # As in C, the quotient is rounded towards 0 and the remainder has the sign of the dividend.
        signs = Word(kind, a).sign, Word(kind, b).sign
        quotient, rest = self.divide(self.negated_if(signs[0], a), self.negated_if(signs[1], b))
        sign, row = (self.parity(signs), quotient) if symbol == "/" else (signs[0], rest)
        return _result(kind, self.negated_if(sign, row))

    def _grown(self, word: Word, amount: Row, bits_per_unit: int) -> Word:
        """An unsized word with room for a shift or a power. If the amount varies, it is no literal."""
        if word.kind in SIZED:
            return word
        most = sum(1 << place for place, signal in enumerate(amount) if signal != FALSE)
        width = self._unsized_width(len(word.row) + most * bits_per_unit, word)
        varies = word.kind is Kind.LITERAL and max(amount, default=FALSE) > TRUE
        return Word(Kind.MASK if varies else word.kind, word.resized(width))

    def _shift(self, symbol: str, word: Word, distance: Row) -> Word:
        if symbol == "<<":
            word = self._grown(word, distance, 1)
            return _result(word.kind, self.shifted_down(word.row[::-1], distance)[::-1])
        word = self._grown(word, distance, 0)
        return _result(word.kind, self.shifted_down(word.row, distance, word.sign))

    def _power(self, base: Word, exponent: Word) -> Word:
        digits = _natural(exponent, "The exponent of an integer")
        base = self._grown(base, digits, len(base.row))
        row = base.row if base.kind in SIZED else base.resized(len(base.row) + 1)
        return _result(base.kind, self.power(row, digits))

    def places(self, index: Word, size: int) -> list[Signal]:
        """For each place in a row, whether an index names it. A negative one counts from the end."""
        number = index.constant
        if number is not None and not -size <= number < size:
            raise InputError(f"An index is outside a register of size {size}. Indices count from 0.")
        whole = index.unsized()
        return [self.is_among(whole, (place, place - size)) for place in range(size)]

    def element(self, word: Word, index: Word) -> Word:
        """The bit at an index that may vary. Past the end it is 0."""
        row = word.row
        if word.kind not in SIZED:
            return boolean(self.shifted_down(row, _natural(index, "An index"), word.sign)[0])
        number = index.constant
        if number is not None and -len(row) <= number < len(row):
            return boolean(row[number])
        return boolean(self.parity(map(self.all, zip(self.places(index, len(row)), row, strict=True))))

    def popcount(self, word: Word) -> Word:
        if word.kind not in SIZED and word.sign != FALSE:
            raise InputError("popcount needs a width for a number that may be negative. Cast it to uint[n].")
        return Word(Kind.UINT, self.count(word.row)).unsized()

    def rotated(self, word: Word, distance: Word, is_left: bool) -> Word:
        if word.kind not in SIZED:
            raise InputError("Only a value with a width can be rotated. Cast it to uint[n].")
        row, digits = word.row[::-1] if is_left else word.row, distance.unsized().row
        row = self.rotated_down(row, digits[:-1])
        row = self.rotated_down(row[::-1], [*[FALSE] * (len(digits) - 1), digits[-1]])[::-1]
        return Word(word.kind, row[::-1] if is_left else row)
