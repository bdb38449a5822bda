"""Multilinear polynomials over F2, as immutable sets.

A variable is a non-negative integer, a monomial is a set of variables, and a polynomial is a set of
monomials. An affine polynomial has a lighter form: the set of its variables, with `ONE` for the constant.
"""

from collections.abc import Iterable, Mapping, Set
from typing import TypeAlias

Monomial: TypeAlias = frozenset[int]
Polynomial: TypeAlias = frozenset[Monomial]
Affine: TypeAlias = frozenset[int]

ONE = -1
UNIT: Monomial = frozenset()
FALSE: Polynomial = frozenset()
TRUE: Polynomial = frozenset({UNIT})
AFFINE_TRUE: Affine = frozenset({ONE})


def variable(name: int) -> Polynomial:
    return frozenset({frozenset({name})})


def from_affine(form: Iterable[int]) -> Polynomial:
    return frozenset([UNIT if name == ONE else frozenset((name,)) for name in form])


def to_affine(polynomial: Polynomial) -> Affine | None:
    """The lighter form, or None if the degree is above 1."""
    if any(len(monomial) > 1 for monomial in polynomial):
        return None
    return frozenset([min(monomial, default=ONE) for monomial in polynomial])


def variables_of(polynomial: Iterable[Monomial]) -> frozenset[int]:
    return UNIT.union(*polynomial)


def total(monomials: Iterable[Monomial]) -> Polynomial:
    """The sum of monomials that may repeat."""
    result: set[Monomial] = set()
    for monomial in monomials:
        if monomial in result:
            result.remove(monomial)
        else:
            result.add(monomial)
    return frozenset(result)


def multiply(left: Iterable[Monomial], right: Set[Monomial]) -> Polynomial:
    return total(a | b for a in left for b in right)


def substitute(polynomial: Polynomial, name: int, value: Polynomial) -> Polynomial:
    affected = [monomial for monomial in polynomial if name in monomial]
    return polynomial.difference(affected) ^ multiply((m - {name} for m in affected), value)


def renamed(polynomial: Iterable[Monomial], names: Mapping[int, int]) -> Polynomial:
    """The polynomial under a one-to-one renaming."""
    return frozenset([frozenset([names[name] for name in monomial]) for monomial in polynomial])
