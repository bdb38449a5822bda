"""Numbers and angles as plain text or LaTeX."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from pzxsum.algebra.angles import HALF_PI, PI, Angle, is_exact_phase, to_phase
from pzxsum.algebra.numbers import cyclotomic
from pzxsum.algebra.numbers.cyclotomic import Roots


@dataclass(frozen=True)
class Style:
    """Format strings for each piece of notation."""

    times: str
    fraction: str
    power: str
    sqrt2: str
    pi: str
    exponential: str
    brackets: str


PLAIN = Style("·", "{}/{}", "{}^{}", "√2", "π", "e^({})", "({})")
LATEX = Style(r"\,", r"\frac{{{}}}{{{}}}", "{}^{{{}}}", r"\sqrt{2}", r"\pi", "e^{{{}}}", r"\left({}\right)")


def _integer_text(value: int, style: Style) -> str:
    twos = (value & -value).bit_length() - 1
    if twos <= 10:
        return f"{Decimal(value):f}"  # str() refuses integers of over 4,300 digits.
    power = style.power.format(2, twos)
    return power if value >> twos == 1 else f"{Decimal(value >> twos):f}{style.times}{power}"


def _ratio_text(top: str, bottom: str, style: Style) -> str:
    if bottom == "1":
        return top
    return style.fraction.format(top, f"({bottom})" if PLAIN.times in bottom else bottom)


def join_signed(terms: Sequence[str]) -> str:
    """Terms that may start with a minus sign, as one sum."""
    return " ".join([terms[0], *(f"- {t[1:]}" if t.startswith("-") else f"+ {t}" for t in terms[1:])])


def phase_text(angle: Angle, style: Style, *, exact: bool = True, symbol: str = "") -> str:
    """An angle in units of π, with `symbol` in its numerator."""
    phase = to_phase(angle)
    if not exact and not is_exact_phase(phase):
        return f"{float(phase):.12g}{symbol}"
    top = "" if abs(phase.numerator) == 1 and symbol else _integer_text(abs(phase.numerator), style)
    return "-" * (phase < 0) + _ratio_text(top + symbol, _integer_text(phase.denominator, style), style)


def _root_text(angle: Angle, coefficient: int, style: Style) -> str:
    if angle > HALF_PI:
        angle, coefficient = angle - PI, -coefficient
    sign, size = "-" * (coefficient < 0), _integer_text(abs(coefficient), style)
    if angle == 0:
        return sign + size
    root = (
        "i" if angle == HALF_PI else style.exponential.format(phase_text(angle, style, symbol="i" + style.pi))
    )
    return sign + (root if size == "1" else size + style.times + root)


def _sum_text(roots: Roots, style: Style) -> list[str]:
    """The terms, with e^{iπ/4} + e^{-iπ/4} written as √2."""
    rest = dict(roots)
    first, second = cyclotomic.SQRT2
    terms = []
    if first in rest and rest[first] == -rest.get(second, 0):
        size = rest.pop(first)
        del rest[second]
        count = "" if abs(size) == 1 else _integer_text(abs(size), style) + style.times
        terms.append("-" * (size < 0) + count + style.sqrt2)
    return [_root_text(angle, rest[angle], style) for angle in sorted(rest)] + terms


def exact_text(scale: Fraction, factors: Sequence[Roots], style: Style) -> str:
    if not scale:
        return "0"
    parts, over_sqrt2 = [], False
    for roots in factors:
        rescaled = cyclotomic.multiply(roots, cyclotomic.SQRT2)
        if len(rescaled) < len(roots) and not over_sqrt2:
            divisor = math.gcd(*rescaled.values())
            roots, scale, over_sqrt2 = {a: n // divisor for a, n in rescaled.items()}, scale * divisor, True
        terms = _sum_text(roots, style)
        if len(terms) == 1 and terms[0].startswith("-"):
            scale, terms = -scale, [terms[0][1:]]
        if terms != ["1"]:
            parts.append(terms[0] if len(terms) == 1 else style.brackets.format(join_signed(terms)))
    below = [_integer_text(scale.denominator, style)] if scale.denominator > 1 else []
    if over_sqrt2 and scale.numerator % 2 == 0:
        scale, parts = scale / 2, [style.sqrt2, *parts]
    elif over_sqrt2:
        below.append(style.sqrt2)
    if abs(scale.numerator) > 1 or not parts:
        parts.insert(0, _integer_text(abs(scale.numerator), style))
    return "-" * (scale < 0) + _ratio_text(style.times.join(parts), style.times.join(below) or "1", style)


def float_text(mantissa: complex, exponent: int, style: Style) -> str:
    fits = abs(exponent) < 1000
    value = mantissa * 2.0**exponent if fits else mantissa
    text = repr(value.real)
    if value.imag:
        text = style.brackets.format(join_signed([text, f"{value.imag!r}i"]))
    return text if fits else text + style.times + style.power.format(2, exponent)
