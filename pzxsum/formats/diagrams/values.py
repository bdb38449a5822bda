"""The values inside diagram JSON, checked: PyZX's own reader takes `2*3` for 23, and rounds coefficients."""

import cmath
import json
import math
import re
from fractions import Fraction
from typing import Any, TypeVar

from pyzx.graph.scalar import Scalar
from pyzx.symbolic import Poly, VarRegistry

from pzxsum.algebra.angles import read_phase
from pzxsum.errors import InputError
from pzxsum.formats.angles import reals
from pzxsum.formats.angles.phases import derived, is_exact
from pzxsum.formats.clock import check_time, is_timed
from pzxsum.formats.diagrams.polynomials import read_polynomial
from pzxsum.formats.files import shown
from pzxsum.formats.limits import Limits, require_within

_Value = TypeVar("_Value")

_KINDS = {dict: "an object", list: "a list", int: "an integer", str: "a string", bool: "true or false"}
_DECIMAL = r"(?:[0-9]++\.[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?|[0-9]++[eE][-+]?[0-9]++"
_NUMERIC_PHASE = re.compile(rf"(-?)(?:({_DECIMAL})|([0-9]++))?(?:(?<=[0-9.])\*)?(\\?pi|π)?(?:/([0-9]++))?")
# A symbolic phase is multiplied out, which takes for ever on a large power or product.
_LARGE_POWER_OR_COMPLEX = re.compile(r"\)\s*\^|\^\s*[0-9]{3}|(?<![\w.])[0-9.]++j\b")
_MOST_TERMS = 512
_SCALAR_FIELDS = {"power2", "phase", "floatfactor", "phasenodes", "sum_of_phases", "is_zero", "is_unknown"}


def checked(value: object, kind: type[_Value], meaning: str) -> _Value:
    """The value, if it is of that very type. Every loop over a document comes here, and so to the clock."""
    check_time()
    if type(value) is not kind:
        raise InputError(f"{meaning} must be {_KINDS[kind]}, not {shown(value)}.")
    return value


def finite(value: object, meaning: str) -> complex:
    """A number, or a string that spells one."""
    try:
        number = complex(value) if isinstance(value, str | int | float) else cmath.nan
    except (ValueError, OverflowError):
        number = cmath.nan
    if not cmath.isfinite(number):
        raise InputError(f"{meaning} must be a finite number, not {shown(value)}.")
    if isinstance(value, str) and any(map(_underflows, re.findall(_DECIMAL, value))):
        raise InputError(f"{meaning} is too small for a float: {shown(value)}. Move its size into power2.")
    return number


def _underflows(decimal: str) -> bool:
    return not float(decimal) and bool(decimal.lower().partition("e")[0].strip("-0."))


def position(value: object) -> tuple[float, float]:
    pair = checked(value, list, "A vertex's position")
    if len(pair) != 2 or not all(type(part) in (int, float) for part in pair):
        raise InputError(f"A vertex's position must be two numbers, not {shown(value)}.")
    for part in pair:
        finite(part, "A coordinate")
    return pair[0], pair[1]


def phase_of(value: object, symbols: VarRegistry, limits: Limits) -> Fraction | Poly:
    """A phase in units of π, whether or not it shows the π.

    >>> phase_of("3π/4", VarRegistry(), Limits()), phase_of("0.25", VarRegistry(), Limits())
    (Fraction(3, 4), Fraction(1, 4))
    """
    if type(value) is float and math.isfinite(value):
        value = repr(value)
    elif type(value) in (int, float):
        return read_phase(value)
    text = checked(value, str, "A phase").strip()
    if text.startswith("~"):
        raise InputError(f"The phase {shown(text)} was rounded when it was saved. Save it with a newer PyZX.")
    for digits in re.findall("[0-9]{20,}", text):
        require_within(limits, "number_bits", 3 * len(digits))
    try:
        numeric = _NUMERIC_PHASE.fullmatch(re.sub(r"(?<![0-9.]) | (?![0-9.])", "", text))
        if numeric is None or not any(numeric.groups()[1:4]):
            return _symbolic_phase(text, symbols, limits) if text else Fraction(0)
        sign, decimal, whole, _, denominator = numeric.groups()
        size = _multiple_of_pi(decimal or whole or "1", limits, int(denominator or 1))
        return -size if sign else size
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"The phase {shown(text)} cannot be read. Write it like '3π/4' or '2*a'.") from error


def _multiple_of_pi(numeral: str, limits: Limits, divisor: int = 1) -> Fraction:
    if numeral.isdigit():
        return Fraction(int(numeral), divisor)
    return reals.to_phase(reals.divide(reals.multiply(reals.literal(numeral, limits), reals.PI), divisor))


def _symbolic_phase(text: str, symbols: VarRegistry, limits: Limits) -> Fraction | Poly:
    signs, brackets = text.count("+") + text.count("-"), text.count("(")
    most_terms = min(2 ** min(signs, 64), (signs + 1) ** min(brackets + 1, 64))
    if most_terms > _MOST_TERMS or len(text) > 64 * _MOST_TERMS or _LARGE_POWER_OR_COMPLEX.search(text):
        raise InputError(f"The phase {shown(text)} is too involved. Write it as a short sum of products.")
    numbers: list[Fraction] = []

    def number(numeral: str) -> Fraction:
        numbers.append(_multiple_of_pi(numeral, limits))
        return numbers[-1]

    return derived(read_polynomial(text, symbols, number), *numbers)


def label_of(value: object, symbols: VarRegistry, limits: Limits) -> object:
    """The label of a Z-box or an H-box. PyZX writes one that is a fraction as if it were a phase."""
    if isinstance(value, str):
        try:
            complex(value)
        except ValueError:
            label = phase_of(value, symbols, limits)
            # Any fraction in a label is exact, so one that was a rounded decimal becomes a float again.
            return label if is_exact(label) or not re.search(_DECIMAL, value) else label * 1.0
    number = finite(value, "A box's label")
    return number if isinstance(value, str) else value


def _float_or_text(decimal: str) -> float | str:
    return float(decimal) or (decimal if _underflows(decimal) else 0.0)


def _timed_int(digits: str) -> int:
    """The list of edges holds no object, so nothing else would look at the clock in it."""
    check_time()
    return int(digits)


def parse_json(text: str) -> Any:
    """JSON with no key repeated in an object, since one of the two values would be lost."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        check_time()
        members = dict(pairs)
        if len(members) < len(pairs):
            repeated = next(key for key, _ in pairs if members.pop(key, pairs) is pairs)
            raise InputError(f"The key {shown(repeated)} occurs twice in one object. Remove one.")
        return members

    try:
        parse_int = _timed_int if is_timed() else None
        return json.loads(
            text, object_pairs_hook=without_repeats, parse_float=_float_or_text, parse_int=parse_int
        )
    except (InputError, json.JSONDecodeError):
        raise
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or holds a number that is too long.") from None


def scalar_of(value: object, symbols: VarRegistry, limits: Limits) -> Scalar:
    try:
        fields = checked(parse_json(value) if isinstance(value, str) else value, dict, "The scalar")
    except json.JSONDecodeError:
        raise InputError(f"The scalar {shown(value)} is not valid JSON.") from None
    if unknown := fields.keys() - _SCALAR_FIELDS:
        raise InputError(f"The scalar has the unknown field {shown(min(unknown))}. Remove it.")
    scalar = Scalar()
    scalar.power2 = checked(fields.get("power2", 0), int, "The scalar's power2")
    require_within(limits, "number_bits", scalar.power2.bit_length())
    scalar.phase = phase_of(fields.get("phase", 0), symbols, limits)
    if "floatfactor" in fields:
        scalar.floatfactor = finite(fields["floatfactor"], "The scalar's floatfactor")
    nodes = checked(fields.get("phasenodes", []), list, "The scalar's phasenodes")
    scalar.phasenodes = [phase_of(node, symbols, limits) for node in nodes]
    for text, count in checked(fields.get("sum_of_phases", {}), dict, "The scalar's sum_of_phases").items():
        phase = phase_of(text, symbols, limits)
        scalar.sum_of_phases[phase] = scalar.sum_of_phases.get(phase, 0) + checked(
            count, int, "A coefficient"
        )
    scalar.is_zero = checked(fields.get("is_zero", False), bool, "The scalar's is_zero")
    scalar.is_unknown = bool(fields.get("is_unknown"))  # PyZX writes this one as [true].
    return scalar
