"""What a user asked of an evaluation."""

from dataclasses import dataclass
from typing import Any

from pzxsum.errors import InputError
from pzxsum.evaluation.job import CONTRACT, METHODS


@dataclass(frozen=True)
class Request:
    method: str = "auto"
    exact: bool = False
    optimize: Any = None
    may_branch: bool = True
    max_effort: float = 60.0  # Seconds for one search in one round.
    found: dict[Any, Any] | None = None  # In a batch, what searches found for sums of the same shape.
    wants_exact: bool = True  # False once the input itself is inexact.

    def __post_init__(self) -> None:
        if self.method not in ("auto", *METHODS):
            raise InputError(f"method is {self.method!r}. Give 'auto', {', '.join(map(repr, METHODS))}.")
        if self.exact and (self.method == CONTRACT or self.optimize is not None):
            raise InputError("Contraction is in floating point. Drop exact=True, or use another method.")
        if self.optimize is not None and self.method not in ("auto", CONTRACT):
            raise InputError(f"optimize is for contraction, not for {self.method!r}. Drop one of them.")

    def allows(self, method: str) -> bool:
        if self.optimize is not None:
            return method == CONTRACT
        return self.method in ("auto", method) and not (self.exact and method == CONTRACT)
