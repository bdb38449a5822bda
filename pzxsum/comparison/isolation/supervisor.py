"""The helper process: it runs each task in a child, and kills the child when a limit is passed."""

import contextlib
import gc
import math
import multiprocessing
import os
import pickle
import signal
import sys
import time
from typing import Any

import networkx  # noqa: F401 (for the widths; the children then have it too)
import numpy as np
import psutil

from pzxsum.budget import duration_text, size_text
from pzxsum.comparison import row
from pzxsum.comparison.isolation.recorder import FACTS, STARTED, Recorder
from pzxsum.comparison.isolation.worker import Facts, kill_with_descendants
from pzxsum.comparison.strategies import NotApplicableError
from pzxsum.errors import BudgetError

_POLL_SECONDS = 0.02
_OFF_THE_CLOCK_SECONDS = 600.0
_MAX_NOTE_CHARACTERS = 300
_PLACES = {None: " off the clock", "search": " while searching", "evaluate": " while evaluating"}
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"


def _silence(*descriptors: int) -> None:
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in descriptors:
        os.dup2(nowhere, descriptor)
    os.close(nowhere)


def _start_matrix_threads() -> None:
    """The threads of NumPy's matrix product do not survive a fork, and must not start on the clock."""
    square = np.ones((128, 128), np.complex128)
    np.matmul(square, square)


def _run_task(connection: Any, packed: bytes, timeout: float | None, max_memory: float) -> None:
    _silence(1, 2)
    _start_matrix_threads()
    recorder = Recorder(connection.send, timeout, max_memory)

    def fail(status: str, note: str) -> None:
        recorder.record(status=status, note=note[:_MAX_NOTE_CHARACTERS])

    try:
        pickle.loads(packed)(recorder)
        recorder.record(status=row.OK)
    except NotApplicableError as error:
        fail(row.SKIPPED, str(error))
    except BudgetError as error:
        cause = str(error).partition(". ")[0]  # The advice that follows is about the options of other calls.
        fail(row.TIMEOUT if recorder.budget.remaining() <= 0 else row.REFUSED, cause)
    except MemoryError as error:
        fail(row.OUT_OF_MEMORY, str(error))
    except BaseException as error:
        fail(row.FAILED, f"{type(error).__name__}: {error}")
    time.sleep(_OFF_THE_CLOCK_SECONDS)  # Any process that the task started is found, and killed, through us.


class _Watch:
    """What is known of one running task."""

    def __init__(self, timeout: float | None, max_memory: float) -> None:
        self.timeout, self.max_memory = timeout or math.inf, max_memory
        self.facts: Facts = {}
        self._stage: str | None = None
        self._baseline, self._spent = 0, 0.0
        self._deadline = time.monotonic() + _OFF_THE_CLOCK_SECONDS

    def take(self, kind: int, *content: Any) -> None:
        if kind == FACTS:
            self.facts |= content[0]
        elif kind == STARTED:
            self._stage, self._baseline = content
            self._deadline = time.monotonic() + self.timeout - self._spent
        else:
            seconds, peak = content
            self.facts[f"{self._stage}_seconds"] = seconds
            self._spent += seconds
            self.check(peak, is_late=self._spent > self.timeout)
            self._stage, self._deadline = None, time.monotonic() + _OFF_THE_CLOCK_SECONDS

    def check(self, resident: int, is_late: bool | None = None) -> None:
        if self._stage is not None:
            self.facts["peak_memory"] = max(self.facts.get("peak_memory", 0), resident - self._baseline)
        if self.facts.get("peak_memory", 0) > self.max_memory:
            self.end(row.OUT_OF_MEMORY, f"over {size_text(self.max_memory)}")
        elif time.monotonic() > self._deadline if is_late is None else is_late:
            limit = _OFF_THE_CLOCK_SECONDS if self._stage is None else self.timeout
            self.end(row.TIMEOUT, f"over {duration_text(limit)}")

    def end(self, status: str, cause: str) -> None:
        self.facts |= {"status": status, "note": cause + _PLACES.get(self._stage, "")}

    def result(self) -> Facts:
        return self.facts | ({"seconds": self._spent} if self.facts["status"] == row.OK else {})


def _death(code: int | None) -> str:
    if code is not None and code < 0:
        return f"{signal.strsignal(-code)} (signal {-code})"
    return f"exit status {code}"


def _supervise(packed: bytes, timeout: float | None, max_memory: float, caller: psutil.Process) -> Facts:
    context: Any = multiprocessing.get_context(_START_METHOD)
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_run_task, args=(theirs, packed, timeout, max_memory))
    child.start()
    theirs.close()
    watch, process = _Watch(timeout, max_memory), psutil.Process(child.pid)
    try:
        while "status" not in watch.facts:
            is_alive = child.is_alive()
            if ours.poll(_POLL_SECONDS):
                watch.take(*ours.recv())
            elif not is_alive:
                raise EOFError
            elif os.getppid() != caller.pid or not caller.is_running():
                sys.exit("The caller is gone.")
            else:
                with contextlib.suppress(psutil.NoSuchProcess):
                    watch.check(process.memory_info().rss)
    except (EOFError, OSError):
        child.join(1)
        watch.end(row.CRASHED, _death(child.exitcode))
    finally:
        if child.is_alive():
            kill_with_descendants(child.pid)
        child.join()
        ours.close()
    return watch.result()


def serve() -> None:
    """Answers each request on standard input, until that is closed."""
    caller = psutil.Process(os.getppid())
    with open(os.dup(0), "rb") as requests, open(os.dup(1), "wb") as answers:
        _silence(0, 1)
        gc.collect()
        gc.freeze()  # Else a child's collector would copy every page of the libraries' objects.
        while requests.peek(1):
            packed, timeout, max_memory = pickle.load(requests)
            pickle.dump(_supervise(packed, timeout, max_memory, caller), answers)
            answers.flush()
