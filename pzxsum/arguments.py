"""The checks that public calls share. Each gives the value in its plain Python type, or names the argument."""

import math
import numbers
import reprlib
import sys
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

import numpy as np

from pzxsum.errors import InputError

_Value = TypeVar("_Value")

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 80


def refusal(name: str, value: object, wanted: str) -> InputError:
    """The error for an argument that is not what was wanted. A long value is cut short.

    >>> refusal("shots", [0] * 99, "a number")
    InputError('shots is [0, 0, 0, 0, 0, 0, ...]. Give a number.')
    """
    try:
        shown = _BRIEF.repr(value)
    except ValueError:  # Python prints no integer of over 4,300 digits.
        shown = "too long to show"
    return InputError(f"{name} is {shown}. Give {wanted}.")


def is_whole(value: object) -> bool:
    """Whether it is an integer. True and False are not: where a number belongs, they are a slip."""
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def checked_whole(name: str, value: Any, least: int = 0, most: int = sys.maxsize) -> int:
    if not is_whole(value) or value < least:
        raise refusal(name, value, f"a whole number from {least} up")
    if value > most:
        raise refusal(name, value, f"at most {most}")
    return int(value)


def checked_seed(seed: Any, *, may_be_negative: bool = True) -> int | None:
    if seed is not None and not (is_whole(seed) and (may_be_negative or seed >= 0)):
        raise refusal("seed", seed, f"a whole number{'' if may_be_negative else ' from 0 up'}, or None")
    return None if seed is None else int(seed)


def checked_flag(name: str, value: Any) -> bool:
    if not isinstance(value, numbers.Integral | np.bool_) or value not in (0, 1):
        raise refusal(name, value, "True or False")
    return bool(value)


def checked_limit(name: str, value: Any) -> float | None:
    """A positive number, which may be infinite, or None."""
    if value is None:
        return None
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_real and value > 0):
        raise refusal(name, value, "a positive number, or None for the default")
    if value >= 1 << 63:
        return math.inf
    return int(value) if is_whole(value) else max(float(value), sys.float_info.min)


def checked_radians(name: str, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, str) else complex(value)
    except (TypeError, ValueError, OverflowError, RuntimeError):  # The last is from an unbound Qiskit symbol.
        number = math.nan
    if number.imag or not math.isfinite(number.real):
        raise refusal(name, value, "a real number, in radians")
    return number.real


def checked_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise refusal(name, value, f"one of {', '.join(map(repr, choices))}")
    return value


def checked_type(name: str, value: Any, kind: type, wanted: str) -> Any:
    if not isinstance(value, kind):
        raise refusal(name, value, wanted)
    return value


def checked_list(name: str, values: Iterable[_Value], wanted: str) -> list[_Value]:
    """The entries of an iterable. Text and bytes iterate too, but not over what was meant."""
    if isinstance(values, str | bytes | bytearray):
        raise refusal(name, values, wanted)
    try:
        entries = iter(values)
    except TypeError:
        raise refusal(name, values, wanted) from None
    return list(entries)
