from collections.abc import Callable, Sequence

from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum

def rewrite(
    work: WorkingSum,
    rules: Sequence[Rule],
    seed: int | None = None,
    watcher: Callable[[Rule, Match], object] | None = None,
) -> WorkingSum:
    """Rewrites in place until no rule applies to a touched variable, and returns the same object.

    The watcher is told of each step once it is taken.
    """
