"""One module for each tool, which runs in that tool's own environment.

A module has a function for each kind of question that the tool answers. The function takes the question,
reads the files, and returns the call to put on the clock. That call returns the answer's fields.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

Fields: TypeAlias = dict[str, Any]
Timed: TypeAlias = Callable[[], Fields]


class NoAnswerError(Exception):
    """The tool stopped without an answer."""


def amplitude_fields(value: complex) -> Fields:
    return {"amplitude": [value.real, value.imag]}
