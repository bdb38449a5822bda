"""Floats that depend on a few bits, as a table from each possible value to the signal that selects it."""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeAlias

from pzxsum.circuits.classical.formulas import TRUE, Signal
from pzxsum.errors import UnsupportedError
from pzxsum.formats.classical.arithmetic import Arithmetic
from pzxsum.formats.classical.words import UNSIGNED, Kind, Word, boolean, literal

Table: TypeAlias = dict[float, Signal]

_MOST_VALUES = 1 << 16

RELATIONS: dict[str, Callable[[float, float], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: left / right if right else left * math.inf,
}


def _require_few(count: int) -> None:
    if count > _MOST_VALUES:
        raise UnsupportedError(
            f"A float that depends on bits has more than {_MOST_VALUES:,} possible values. Use integers."
        )


def _gathered(logic: Arithmetic, cases: Iterable[tuple[float, Signal]]) -> Table:
    signals: defaultdict[float, list[Signal]] = defaultdict(list)
    for value, signal in cases:
        signals[value].append(signal)
    return {value: logic.any(alternatives) for value, alternatives in signals.items()}


def table_of(logic: Arithmetic, value: Word | Table) -> Table:
    if isinstance(value, dict):
        return value
    _require_few(1 << len({signal >> 1 for signal in value.row if signal > TRUE}))
    weights: defaultdict[int, int] = defaultdict(int)
    lowest = 0
    for place, signal in enumerate(value.row):
        is_sign = place == len(value.row) - 1 and value.kind not in UNSIGNED
        weight = -(1 << place) if is_sign else 1 << place
        lowest += weight * (signal & 1)
        if signal > TRUE:
            weights[signal & ~1] += -weight if signal & 1 else weight
    cases = [(lowest, TRUE)]
    for signal, weight in weights.items():
        cases = [
            (number + weight * digit, logic.all([case, signal ^ 1 ^ digit]))
            for number, case in cases
            for digit in (0, 1)
        ]
    try:
        return _gathered(logic, [(float(number), case) for number, case in cases])
    except OverflowError:
        raise UnsupportedError("An integer is too large for a float. Leave it an integer.") from None


def truncated(logic: Arithmetic, table: Table) -> Word:
    """Rounds towards 0. A value that is not finite gives 0."""
    words = [(literal(int(value)), signal) for value, signal in table.items() if math.isfinite(value)]
    width = max((len(word.row) for word, _ in words), default=1)
    logic.charge(width * len(words))
    rows = [(word.resized(width), signal) for word, signal in words]
    return Word(
        Kind.WHOLE, [logic.any(signal for row, signal in rows if row[place]) for place in range(width)]
    )


def combined(logic: Arithmetic, symbol: str, left: Table, right: Table) -> Word | Table:
    if symbol not in RELATIONS and symbol not in _OPERATIONS:
        raise UnsupportedError(f"The operator {symbol} does not take a float. Cast it to an integer.")
    _require_few(len(left) * len(right))
    logic.charge(len(left) * len(right))
    pairs = [(a, b, (first, second)) for a, first in left.items() for b, second in right.items()]
    if symbol in RELATIONS:
        return boolean(logic.any([logic.all(both) for a, b, both in pairs if RELATIONS[symbol](a, b)]))
    return _gathered(logic, [(_OPERATIONS[symbol](a, b), logic.all(both)) for a, b, both in pairs])
