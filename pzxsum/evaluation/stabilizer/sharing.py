"""Sharing a tree of summands among tasks, which need not know of each other."""

from collections.abc import Callable, Sequence
from typing import TypeVar

_Sum = TypeVar("_Sum")


def share_of(
    root: _Sum, task: int, task_count: int, summands: Callable[[_Sum], Sequence[Callable[[], _Sum]] | None]
) -> _Sum | None:
    """The sum that falls to one task, if any. Those of all tasks add up to the root.

    Task i of n takes summand i mod c of c, then goes on as task i div c of those that took the same. Where a sum
    has no summands, or more than it has tasks, the first task takes all of it.

    >>> halve = lambda text: [lambda: text + "0", lambda: text + "1"]
    >>> [share_of("", task, 3, halve) for task in range(3)]
    ['00', '1', '01']
    """
    while task_count > 1:
        makers = summands(root)
        if not makers or len(makers) > task_count:
            break
        task, index = divmod(task, len(makers))
        root, task_count = makers[index](), (task_count - index - 1) // len(makers) + 1
    return None if task else root
