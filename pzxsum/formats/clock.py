"""The caller's timeout, for all that reads. Any loop whose length the input decides goes through here.

The budget is kept in a context variable, since it is wanted far down, in small functions that need nothing else.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from pzxsum.budget import Budget

_Item = TypeVar("_Item")

_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)
_PIECE_CHARACTERS = 1 << 18


@contextmanager
def on_the_clock(budget: Budget) -> Iterator[None]:
    """Within this, readers raise `BudgetError` once the time is up."""
    token = _budget.set(None if budget.timeout is None and budget.stop is None else budget)
    try:
        yield
    finally:
        _budget.reset(token)


def is_timed() -> bool:
    return _budget.get() is not None


def check_time() -> None:
    if (budget := _budget.get()) is not None:
        budget.check("reading the source")


def timed(items: Iterable[_Item]) -> Iterable[_Item]:
    """The items, with a look at the clock before each."""
    return _checking(items) if is_timed() else items


def _checking(items: Iterable[_Item]) -> Iterator[_Item]:
    for item in items:
        check_time()
        yield item


def spans(text: str, separator: str) -> Iterator[tuple[int, int]]:
    """Pieces that one search can cover without a look at the clock. Each but the first starts with the separator.

    >>> list(spans("h q; x q;", ";"))
    [(0, 9)]
    """
    start = 0
    while (end := text.find(separator, start + _PIECE_CHARACTERS)) >= 0:
        yield start, end
        check_time()
        start = end
    yield start, len(text)


def lines(text: str) -> Iterator[str]:
    for start, end in spans(text, "\n"):
        yield from text[start + bool(start) : end].split("\n")
