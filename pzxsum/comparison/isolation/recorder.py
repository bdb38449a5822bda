"""A task's clock and memory gauge. Each reading is sent at once, so that it outlives the task's process."""

import contextlib
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pzxsum.budget import UNLIMITED, Budget

# The first entry of a message. A stage's start comes with its name and the memory to measure from.
STARTED, STOPPED, FACTS = range(3)

_LEAST_SECONDS = 1e-3


def _resident_memory() -> int:
    import psutil

    return int(psutil.Process().memory_info().rss)


def _reset_peak() -> None:
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def _peak() -> int:
    """Linux keeps the true peak. Elsewhere the supervisor's samples have to do."""
    with contextlib.suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text()):
            return int(found[1]) * 1024
    return _resident_memory()


class Recorder:
    """Only what happens inside a `stage` is measured, and counts against the limits."""

    def __init__(
        self, send: Callable[[Any], object], timeout: float | None, max_memory: float | None
    ) -> None:
        self._send, self._seconds_left, self._max_memory = send, timeout, max_memory
        self._baseline: int | None = None
        self.budget = UNLIMITED  # That of the latest stage.

    def record(self, **facts: Any) -> None:
        self._send((FACTS, facts))

    @contextlib.contextmanager
    def stage(self, name: str) -> Iterator[Budget]:
        """Times the block, as the field `{name}_seconds`. It is given what is left of the budget."""
        self._baseline = self._baseline or _resident_memory()
        _reset_peak()
        self._send((STARTED, name, self._baseline))
        self.budget, start = Budget(self._seconds_left, self._max_memory), time.perf_counter()
        yield self.budget
        seconds = time.perf_counter() - start
        self._send((STOPPED, seconds, _peak()))
        if self._seconds_left is not None:
            self._seconds_left = max(self._seconds_left - seconds, _LEAST_SECONDS)


SILENT = Recorder(lambda message: None, None, None)
