"""What a user asked of an evaluation."""

from dataclasses import dataclass
from typing import Any

from pzxsum.arguments import checked_choice, checked_flag, is_whole, refusal
from pzxsum.errors import InputError
from pzxsum.evaluation.job import CONTRACT, METHODS


def _is_optimizer(optimize: Any) -> bool:
    """Whether cotengra could use it: a preset, an optimizer, a tree or a path."""
    if isinstance(optimize, str):
        from cotengra.interface import preset_to_optimizer

        try:
            return preset_to_optimizer(optimize) is not None
        except (KeyError, ValueError):
            return False
    if isinstance(optimize, list | tuple):
        are_steps = (
            isinstance(step, list | tuple) and step and all(map(is_whole, step)) for step in optimize
        )
        return bool(optimize) and all(are_steps)
    has_methods = callable(optimize) or hasattr(optimize, "search") or hasattr(optimize, "get_path")
    return has_methods and not isinstance(optimize, type)


@dataclass(frozen=True)
class Request:
    method: str = "auto"
    exact: bool = False
    optimize: Any = None
    may_branch: bool = True
    max_effort: float = 60.0  # Seconds for one search in one round.
    found: dict[Any, Any] | None = None  # In a batch, what searches found for sums of the same shape.
    wants_exact: bool = True  # False once the input itself is inexact.
    is_for_proof: bool = False  # A narrower error bound is worth some time.

    def __post_init__(self) -> None:
        checked_choice("method", self.method, ("auto", *METHODS))
        checked_flag("exact", self.exact)
        # Rewriting may leave nothing to contract, and a slip would then go unseen.
        if self.optimize is not None and not _is_optimizer(self.optimize):
            raise refusal(
                "optimize", self.optimize, "a cotengra preset such as 'greedy', or a cotengra optimizer"
            )
        if self.exact and (self.method == CONTRACT or self.optimize is not None):
            raise InputError("Contraction is in floating point. Drop exact=True, or use another method.")
        if self.optimize is not None and self.method not in ("auto", CONTRACT):
            raise InputError(f"optimize is for contraction, not for {self.method!r}. Drop one of them.")

    def allows(self, method: str) -> bool:
        if self.optimize is not None:
            return method == CONTRACT
        return self.method in ("auto", method) and not (self.exact and method == CONTRACT)
