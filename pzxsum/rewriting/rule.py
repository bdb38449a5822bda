"""What a rewrite rule is."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from pzxsum.arguments import checked_flag, checked_type, is_whole, refusal
from pzxsum.errors import InputError
from pzxsum.pathsum import Bit, PathSum, require_sum, variable_number
from pzxsum.rewriting.working import WorkingSum, thaw


class Match(NamedTuple):
    """Where a rule applies: the variables that a trace shows, and anything else that its applier needs."""

    variables: tuple[int, ...]
    data: Any = None


@dataclass(frozen=True, repr=False)
class Rule:
    """A rewrite that keeps a sum's value.

    Args:
        name: Shown in traces.
        match: Takes a `WorkingSum` and a variable, changes nothing, and returns a `Match` or None. It is
            called again for a variable whenever one of that variable's terms has changed.
        apply: Takes the `WorkingSum` and the match, and changes the sum. It must make progress, or
            rewriting never ends.
        tier: Rules of a higher tier are tried only when none of a lower tier applies.
        whole_sum: The matcher looks at the whole sum, so it is called with one variable instead of each.

    >>> from pzxsum import ELIM
    >>> idle = PathSum([0])
    >>> ELIM.check(idle, 0), str(ELIM(idle, 0))
    (True, '2')
    """

    name: str
    match: Callable[[WorkingSum, int], Match | None]
    apply: Callable[[WorkingSum, Match], None]
    _: KW_ONLY
    tier: int = 0
    whole_sum: bool = False

    def __post_init__(self) -> None:
        checked_type("name", self.name, str, "a string")
        for role, function in (("match", self.match), ("apply", self.apply)):
            if not callable(function):
                raise refusal(role, function, "a function")
        if not is_whole(self.tier):
            raise refusal("tier", self.tier, "a whole number")
        checked_flag("whole_sum", self.whole_sum)

    def _matched(self, ps: PathSum, variable: Bit) -> tuple[WorkingSum, Match | None]:
        work = thaw(require_sum(ps))
        if (name := variable_number(variable)) not in work:
            raise InputError(f"The sum has no variable x{name}. Pick one of its .variables.")
        return work, self.match(work, name)

    def check(self, ps: PathSum, variable: Bit) -> bool:
        """Whether the rule applies at this variable."""
        return self._matched(ps, variable)[1] is not None

    def __call__(self, ps: PathSum, variable: Bit) -> PathSum:
        """The sum after one step at this variable."""
        work, match = self._matched(ps, variable)
        if match is None:
            raise InputError(
                f"{self.name} does not apply at x{variable_number(variable)}. Ask check() first."
            )
        self.apply(work, match)
        return work.frozen()

    def __repr__(self) -> str:
        return f"<Rule {self.name}>"
