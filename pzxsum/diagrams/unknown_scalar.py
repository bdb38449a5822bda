"""Diagrams whose scalar PyZX has marked as unknown, which mean a map only up to a factor."""

import copy
from typing import TypeVar

from pyzx.graph.base import BaseGraph
from pyzx.graph.scalar import Scalar as GraphScalar

from pzxsum.errors import UnsupportedError

_Source = TypeVar("_Source")


def has_unknown_scalar(source: object) -> bool:
    return isinstance(source, BaseGraph) and bool(source.scalar.is_unknown)


def with_known_scalar(source: _Source, up_to_scalar: bool) -> _Source:
    """The source, or a view of it with 1 for an unknown scalar. One that is marked as zero too stays zero."""
    if not (isinstance(source, BaseGraph) and source.scalar.is_unknown):
        return source
    if not up_to_scalar:
        raise UnsupportedError(
            "The diagram's scalar is marked is_unknown. To ignore a global factor, pass up_to_scalar=True."
        )
    view = copy.copy(source)
    view.scalar = GraphScalar()
    view.scalar.is_zero = source.scalar.is_zero
    return view
