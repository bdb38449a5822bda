"""Boolean polynomials as users write and read them."""

from __future__ import annotations

import numbers
from collections.abc import Iterable

from pzxsum.algebra import boolean
from pzxsum.algebra.boolean import Monomial
from pzxsum.arguments import checked_whole
from pzxsum.errors import InputError

# More would fit in no machine's memory, and asking for them should fail at once.
MOST_VARIABLES = 1 << 32


class BooleanPolynomial(frozenset[Monomial]):
    """A polynomial over F2: a set of monomials, each a frozenset of variable numbers.

    `+` is exclusive or, and `*` is and. Start from `variables`.

    >>> x, y = variables(2)
    >>> (x + 1) * (x + y)
    x0·x1 + x1
    """

    __slots__ = ()

    def __add__(self, other: BooleanPolynomial | int) -> BooleanPolynomial:
        return BooleanPolynomial(self ^ as_polynomial(other))

    def __mul__(self, other: BooleanPolynomial | int) -> BooleanPolynomial:
        return BooleanPolynomial(boolean.multiply(self, as_polynomial(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    @property
    def variables(self) -> tuple[int, ...]:
        """The numbers of the variables that occur, in order."""
        return tuple(sorted(boolean.variables_of(self)))

    def __repr__(self) -> str:
        return polynomial_text(self, "x{}", "·")


def variables(count: int) -> tuple[BooleanPolynomial, ...]:
    """The variables x0, x1, ... to write a `PathSum` with.

    >>> variables(3)
    (x0, x1, x2)
    """
    names = range(checked_whole("count", count, most=MOST_VARIABLES))
    return tuple(BooleanPolynomial(boolean.variable(name)) for name in names)


def as_polynomial(value: object) -> BooleanPolynomial:
    if isinstance(value, BooleanPolynomial):
        return value
    if isinstance(value, numbers.Integral) and value in (0, 1):
        return BooleanPolynomial(boolean.TRUE if value else boolean.FALSE)
    raise InputError(
        f"{value!r} is not a Boolean polynomial. Give 0, 1 or one built from pzxsum.variables()."
    )


def monomial_order(monomial: Monomial) -> tuple[int, list[int]]:
    return -len(monomial), sorted(monomial)


def polynomial_text(polynomial: Iterable[Monomial], name: str, times: str) -> str:
    ordered = sorted(polynomial, key=monomial_order)
    return " + ".join(times.join(name.format(x) for x in sorted(m)) or "1" for m in ordered) or "0"
