"""Where a sum came from, so that `to_circuit` need not find its gates again.

An origin has exactly the sum's value. It is a `Program`, a sum before rewriting, or a combination of origins.
"""

from dataclasses import dataclass
from typing import TypeVar


class Remembering:
    """The origin is no field of a dataclass, so it is no part of `==`, the hash, a pickle or a copy."""

    __slots__ = ("_origin",)


_Sum = TypeVar("_Sum", bound=Remembering)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Sequel:
    first: object
    then: object


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Stack:
    top: object
    bottom: object
    top_wires: int


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Adjoint:
    of: object


def has_origin(ps: Remembering) -> bool:
    return hasattr(ps, "_origin")


def origin_of(ps: Remembering) -> object:
    """A sum that remembers nothing is its own origin."""
    return getattr(ps, "_origin", ps)


def remember(ps: _Sum, origin: object) -> _Sum:
    """Only for a sum that has just been made."""
    object.__setattr__(ps, "_origin", origin)
    return ps
