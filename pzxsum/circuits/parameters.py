"""PyZX phases as numbers, with values put in for their symbols.

PyZX's own symbols are in units of π. The inputs of a QASM file are in radians, so the input `a` is carried
by a symbol named `a_over_pi`, which cannot be given a value in the wrong unit by accident.
"""

import numbers
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from pyzx.symbolic import Poly, Var

from pzxsum.algebra.angles import disguised, is_exact_phase, phase_from_radians, read_phase
from pzxsum.arguments import checked_radians
from pzxsum.errors import InputError, UnsupportedError

Parameters: TypeAlias = Mapping[Any, Any] | None
# Gives the phase of a formula, from its text and the radians of its inputs. It must pickle.
Evaluator: TypeAlias = Callable[[str, Mapping[str, Fraction | float]], Fraction]

_SUFFIX = "_over_pi"


class RadianSymbol(Var):
    """The symbol for `text`/π. The text is the name of an input, or a formula that has an `evaluator`.

    >>> import math
    >>> from pyzx.symbolic import Term
    >>> bound_phase(Poly([(2, Term([(RadianSymbol("a", ("a",)), 1)]))]), {"a": math.pi / 8})
    Fraction(1, 4)
    """

    def __init__(self, text: str, inputs: tuple[str, ...], evaluator: Evaluator | None = None) -> None:
        # The braces keep PyZX from reading a saved formula back as a product of symbols.
        super().__init__(text + _SUFFIX if evaluator is None else f"{{{text}}}{_SUFFIX}")
        self.text = text
        self.inputs = inputs
        self.evaluator = evaluator

    def __copy__(self) -> "RadianSymbol":
        copied = object.__new__(RadianSymbol)
        vars(copied).update(vars(self))
        return copied


def radians_text(symbol: Var) -> str | None:
    """OpenQASM 3 for π times the symbol, fit to stand as a factor, or None for one of PyZX's own."""
    return symbol.text if isinstance(symbol, RadianSymbol) else None


def input_names(symbol: Var) -> tuple[str, ...]:
    """The inputs, in radians, that a symbol depends on."""
    return symbol.inputs if isinstance(symbol, RadianSymbol) else ()


def by_name(parameters: Parameters) -> dict[str, Any]:
    """The mapping with each key, a name or a symbol, as its name."""
    if parameters is not None and not isinstance(parameters, Mapping):
        raise InputError(f"parameters is {parameters!r}. Give a mapping such as {{'theta': 0.25}}.")
    for key in parameters or ():
        if not (isinstance(key, str | Poly) or hasattr(key, "name")):
            raise InputError(f"parameters has the key {key!r}. Give a symbol or its name.")
    return {str(key): value for key, value in (parameters or {}).items()}


def input_radians(name: str, values: Mapping[str, Any]) -> Fraction | float:
    if name not in values:
        raise UnsupportedError(
            f"The input {name!r} has no value. Pass parameters={{{name!r}: ...}}. "
            "It goes into the file's angles as it is, and those are in radians."
        )
    value = values[name]
    radians = checked_radians(f"The input {name!r}", value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return radians


def _input_phase(name: str, values: Mapping[str, Any]) -> Fraction:
    radians = input_radians(name, values)
    phase = phase_from_radians(float(radians))
    # No fraction but 0 is a rational multiple of π, however close it comes to one.
    return disguised(phase) if radians and isinstance(radians, Fraction) else phase


def symbol_value(symbol: Any, values: Mapping[str, Any]) -> Any:
    """What PyZX would substitute for a symbol: in a phase, a number in units of π."""
    if isinstance(symbol, RadianSymbol):
        if symbol.evaluator is None:
            return _input_phase(symbol.text, values)
        return symbol.evaluator(symbol.text, {name: input_radians(name, values) for name in symbol.inputs})
    if symbol.name not in values:
        if symbol.name.endswith(_SUFFIX):  # A saved diagram keeps only the symbol's name.
            return _input_phase(symbol.name.removesuffix(_SUFFIX), values)
        raise UnsupportedError(
            f"The symbolic phase {symbol.name!r} has no value. "
            f"Pass parameters={{{symbol.name!r}: ...}}, in units of π."
        )
    value = values[symbol.name]
    if symbol.is_bool and not (isinstance(value, numbers.Number | np.bool_) and value in (0, 1)):
        raise InputError(f"The symbol {symbol.name!r} is Boolean, but its value is {value!r}. Give 0 or 1.")
    return value


def bound_phase(phase: object, values: Mapping[str, Any]) -> Fraction:
    """A phase as `read_phase` gives it. `values` comes from `by_name`."""
    if not isinstance(phase, Poly):
        return read_phase(phase)
    total, is_exact = Fraction(0), True
    for coefficient, term in phase.terms:
        product = read_phase(coefficient)
        is_exact &= is_exact_phase(product)
        for symbol, power in term.vars:
            value = read_phase(symbol_value(symbol, values))
            is_exact &= is_exact_phase(value)
            product *= value**power
        total += product
    return total if is_exact else disguised(total)
