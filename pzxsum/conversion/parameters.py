"""PyZX phases as numbers, with values put in for their symbols."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from pyzx.symbolic import Poly

from pzxsum.algebra.angles import disguised, is_exact_phase, read_phase
from pzxsum.errors import InputError, UnsupportedError

Parameters: TypeAlias = Mapping[Any, Any] | None


def by_name(parameters: Parameters) -> dict[str, Any]:
    """The mapping with each key, a name or a symbol, as its name."""
    if parameters is not None and not isinstance(parameters, Mapping):
        raise InputError(f"parameters is {parameters!r}. Give a mapping such as {{'theta': 0.25}}.")
    return {str(key): value for key, value in (parameters or {}).items()}


def symbol_value(symbol: Any, values: Mapping[str, Any]) -> Any:
    if symbol.name not in values:
        raise UnsupportedError(
            f"The symbolic phase {symbol.name!r} has no value. "
            f"Pass parameters={{{symbol.name!r}: ...}}, in units of π."
        )
    value = values[symbol.name]
    if symbol.is_bool and value not in (0, 1):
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
