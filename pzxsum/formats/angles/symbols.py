"""Values that depend on a program's inputs. They are linear in formulas, each of which is a PyZX symbol."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias, cast

from pyzx.symbolic import Poly, Term

from pzxsum.algebra.angles import disguised, is_exact_phase, read_phase
from pzxsum.circuits.gate_text import ROUNDING_TRACE
from pzxsum.circuits.parameters import Evaluator, RadianSymbol
from pzxsum.errors import InputError
from pzxsum.formats.angles import reals
from pzxsum.formats.angles.phases import Phase
from pzxsum.formats.angles.reals import Number, Real
from pzxsum.formats.limits import Limits

_ONE = Real(Fraction(1))


class Formula(NamedTuple):
    """An input, or what is not linear in the inputs, as OpenQASM 3 that can stand as a factor."""

    text: str
    inputs: frozenset[str]
    evaluator: Evaluator | None = None


@dataclass(frozen=True, slots=True)
class Symbolic:
    """A constant, and at least one formula with its coefficient, in which π has no part."""

    constant: Real
    terms: Mapping[Formula, Real]


Value: TypeAlias = Number | Symbolic


def named_input(name: str) -> Symbolic:
    return Symbolic(reals.ZERO, {Formula(name, frozenset({name})): _ONE})


def as_real(value: Value) -> Real | Symbolic:
    return value if isinstance(value, Symbolic) else reals.real(value)


def as_integer(value: Value) -> int | None:
    return None if isinstance(value, Symbolic) else reals.to_integer(value)


def as_exact_integer(value: Value) -> int | None:
    return None if isinstance(value, Real) and value.is_rounded else as_integer(value)


def as_phase(value: Value) -> Phase:
    """An angle in radians as a phase.

    >>> as_phase(named_input("a"))
    Poly(a_over_pi)
    """
    if not isinstance(value, Symbolic):
        return reals.to_phase(value)
    terms = []
    for (text, inputs, evaluator), (plain, _, is_rounded) in value.terms.items():
        symbol = RadianSymbol(text, tuple(sorted(inputs)), evaluator)
        terms.append((disguised(Fraction(plain)) if is_rounded else Fraction(plain), Term([(symbol, 1)])))
    constant = reals.to_phase(value.constant)
    return Poly([*terms, (constant, Term([]))] if constant else [*terms])


def from_phase(phase: Poly) -> Value:
    """The inverse of `as_phase`, also for sums and multiples of what that gives."""
    constant, terms = reals.ZERO, {}
    for coefficient, term in phase.terms:
        scale = read_phase(coefficient)
        if not term.vars:
            constant = Real(Fraction(0), scale, not is_exact_phase(scale))
            continue
        symbol = cast(RadianSymbol, term.vars[0][0])
        formula = Formula(symbol.text, frozenset(symbol.inputs), symbol.evaluator)
        terms[formula] = Real(scale, is_rounded=not is_exact_phase(scale))
    return Symbolic(constant, terms) if terms else constant


def term_count(value: Value) -> int:
    return len(value.terms) if isinstance(value, Symbolic) else 0


class Algebra(NamedTuple):
    """Arithmetic with at least one symbolic operand. `evaluator` gives the phase of a formula's text."""

    limits: Limits
    evaluator: Evaluator

    def apply(self, name: str, operands: list[Value]) -> Value:
        """The value of an operator or a function."""
        match name, operands:
            case "-", [Symbolic() as value]:
                return self._scaled(value, -1)
            case "+", [left, right]:
                return self._sum(left, right)
            case "-", [left, right]:
                return self._sum(left, self._scaled(right, -1))
            case "*", [value, int() | Real() as factor] | [int() | Real() as factor, value]:
                return self._scaled(value, factor)
            case "/", [value, int() | Real() as divisor] if not reals.settled(divisor, is_factor=True).pis:
                return self._scaled(value, reals.divide(1, divisor))
            case "%", _:
                raise InputError("A remainder is supported only between integers that are not negative.")
            case _, [left, right]:
                return self._opaque(f"({_text(left)}{name}{_text(right)})", operands)
        return self._opaque(f"{name}({_text(operands[0])})", operands)

    def _opaque(self, text: str, operands: list[Value]) -> Symbolic:
        self._require_short(len(text) // 4)
        formulas = [formula for value in operands if isinstance(value, Symbolic) for formula in value.terms]
        inputs = frozenset[str]().union(*(formula.inputs for formula in formulas))
        return Symbolic(reals.ZERO, {Formula(text, inputs, self.evaluator): _ONE})

    def _require_short(self, length: int) -> None:
        if length > self.limits.number_bits:
            raise InputError(
                "An expression in the inputs is too long once its definitions are expanded. "
                "If that is intended, load it with a higher Limits(number_bits=...)."
            )

    def _bounded(self, number: Number) -> Real:
        return reals.real(reals.bounded(number, self.limits))

    def _sum(self, left: Value, right: Value) -> Value:
        first, second = _symbolic(left), _symbolic(right)
        terms = dict(first.terms)
        for formula, coefficient in second.terms.items():
            terms[formula] = self._bounded(reals.add(terms.get(formula, 0), coefficient))
            if terms[formula] == reals.ZERO:
                del terms[formula]
        self._require_short(len(terms))
        constant = self._bounded(reals.add(first.constant, second.constant))
        return Symbolic(constant, terms) if terms else constant

    def _scaled(self, value: Value, factor: Number) -> Value:
        if not isinstance(value, Symbolic):
            return reals.multiply(value, factor)
        plain, pis, is_rounded = reals.settled(factor, is_factor=True)
        parts: list[tuple[Formula, Real, Fraction | float]] = []
        for formula, coefficient in value.terms.items():
            if plain or (is_rounded and not pis):
                parts.append((formula, coefficient, plain))
            if pis:
                self._require_short(len(formula.text) // 4)
                parts.append(
                    (Formula(f"(pi*{formula.text})", formula.inputs, self.evaluator), coefficient, pis)
                )
        terms: dict[Formula, Real] = {}
        for formula, coefficient, scale in parts:
            product = reals.multiply(coefficient, Real(scale, is_rounded=is_rounded))
            terms[formula] = self._bounded(reals.add(terms.get(formula, 0), product))
        self._require_short(len(terms))
        constant = self._bounded(reals.multiply(value.constant, factor))
        return Symbolic(constant, terms) if terms else constant


def _symbolic(value: Value) -> Symbolic:
    return value if isinstance(value, Symbolic) else Symbolic(reals.real(value), {})


def _text(value: Value) -> str:
    """OpenQASM 3 that reads back as this value, rounded or not, and can stand as a factor."""
    value = _symbolic(value)
    plain, pis, is_rounded = reals.settled(value.constant, is_factor=True)
    products = [(scale.plain, scale.is_rounded, formula.text) for formula, scale in value.terms.items()]
    products += [(pis, False, "pi")] if pis else []
    parts = [f"{_numeral(scale, is_rough)}*{name}".removeprefix("1.0*") for scale, is_rough, name in products]
    if plain or is_rounded or not parts:
        parts.append(_numeral(plain, is_rounded))
    text = "+".join(parts)
    is_factor = text.replace(".", "").isdigit() or [text] == [name for *_, name in products]
    return text if is_factor else f"({text})"


def _numeral(number: Fraction | float, is_rounded: bool) -> str:
    if not is_rounded:
        numerator, denominator = number.as_integer_ratio()
        return f"{numerator}.0" if denominator == 1 else f"{numerator}.0/{denominator}"
    text = repr(float(number))
    return (
        text
        if reals.settled(reals.signed_literal(text, Limits())).is_rounded
        else f"({text}+{ROUNDING_TRACE})"
    )
