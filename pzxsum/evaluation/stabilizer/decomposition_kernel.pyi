from collections.abc import Callable
from typing import TypedDict

from pzxsum.evaluation.enumeration.masks import MaskSum

class _Work(TypedDict):
    nodes: float
    node_steps: float
    leaf_steps: float

class Tree:
    memory: int
    def __init__(self, masks: MaskSum, check: Callable[[], object], look_ahead: int = 64) -> None: ...
    def value(self) -> tuple[list[int], int] | None: ...
    def summands(self) -> list[MaskSum] | None: ...
    def probe(self, seed: int) -> tuple[_Work, _Work]: ...
