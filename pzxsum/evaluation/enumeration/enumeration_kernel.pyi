from pzxsum.evaluation.enumeration.masks import MaskSum

class Blocks:
    outer_variables: int
    passes: float
    visits: float
    memory: int
    monomial_count: int
    is_sorted: bool
    def __init__(self, masks: MaskSum) -> None: ...
    def count(self, start: int, stop: int) -> list[int]: ...
