"""Classical integers that depend on bits, and the type that two of them have in common."""

from enum import Enum, auto
from typing import NamedTuple

from pzxsum.circuits.classical.formulas import FALSE, TRUE, Signal
from pzxsum.formats.classical.arithmetic import Row, row_of


class Kind(Enum):
    BOOL = auto()
    UINT = auto()  # A register or a `uint[n]`, which wraps around.
    INT = auto()  # An `int[n]`, which wraps around.
    WHOLE = auto()  # An `int`, which grows as needed.
    LITERAL = auto()  # A constant, which takes the type of the other operand if it fits.
    MASK = auto()  # Such as `~5` or `1 << c`, which is cut to the type of the other operand.


UNSIGNED = (Kind.BOOL, Kind.UINT)
SIZED = (Kind.BOOL, Kind.UINT, Kind.INT)


class Word(NamedTuple):
    """An integer in two's complement. Unless it is unsigned, its last signal is the sign."""

    kind: Kind
    row: Row

    @property
    def sign(self) -> Signal:
        return FALSE if self.kind in UNSIGNED else self.row[-1]

    @property
    def constant(self) -> int | None:
        if max(self.row, default=FALSE) > TRUE:
            return None
        return int("".join(map(str, self.row[::-1])) or "0", 2) - (self.sign << len(self.row))

    def resized(self, width: int) -> list[Signal]:
        return [*self.row[:width], *[self.sign] * (width - len(self.row))]

    def unsized(self, kind: Kind = Kind.WHOLE) -> "Word":
        """The same number in as few signals as hold it."""
        row = [*self.row, self.sign]
        while len(row) > 1 and row[-2] == row[-1]:
            row.pop()
        return Word(kind, row)


def literal(number: int) -> Word:
    return Word(Kind.LITERAL, row_of(number, max(number, ~number).bit_length() + 1))


def boolean(signal: Signal) -> Word:
    return Word(Kind.BOOL, [signal])


def common_type(left: Word, right: Word) -> tuple[Kind, int | None]:
    """The kind of the result of an operation, and its width if it has one.

    >>> register = Word(Kind.UINT, [2, 4])
    >>> common_type(register, literal(3)), common_type(register, literal(4))
    ((<Kind.UINT: 2>, 2), (<Kind.WHOLE: 4>, None))
    """
    sized = [word for word in (left, right) if word.kind in SIZED]
    if len(sized) == 2:
        widest = max(sized, key=lambda word: (len(word.row), word.kind is Kind.UINT, word.kind is Kind.INT))
        return widest.kind, len(widest.row)
    if sized:
        (word,), other = sized, left if right.kind in SIZED else right
        fits = other.kind is Kind.LITERAL and len(other.row) <= len(word.row) + (word.kind in UNSIGNED)
        is_cut = other.kind is Kind.MASK and word.kind is not Kind.BOOL
        return (word.kind, len(word.row)) if fits or is_cut else (Kind.WHOLE, None)
    return next(
        kind for kind in (Kind.WHOLE, Kind.MASK, Kind.LITERAL) if kind in (left.kind, right.kind)
    ), None
