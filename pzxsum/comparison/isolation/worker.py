"""The caller's end of a helper process, which runs each task in a child of its own.

Forking the caller is unsafe once it has threads, and spawning would run its script again. So the helper is
a fresh interpreter. It imports the libraries once, for all its children.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import cloudpickle
import psutil

from pzxsum.budget import Budget
from pzxsum.comparison.isolation.recorder import Recorder
from pzxsum.errors import InputError, PzxsumError

Facts: TypeAlias = dict[str, Any]
Runner: TypeAlias = Callable[[Callable[[Recorder], None], Budget], Facts]

_START = "import sys; sys.path[:] = sys.argv[1:]; from pzxsum.comparison.isolation.supervisor import serve; serve()"
_SHOWN_LOG_BYTES = 500


def kill_with_descendants(pid: int) -> None:
    with contextlib.suppress(psutil.NoSuchProcess):
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()


def _packed(task: Callable[[Recorder], None]) -> bytes:
    try:
        return bytes(cloudpickle.dumps(task))
    except (pickle.PicklingError, TypeError, AttributeError, ValueError) as error:
        raise InputError(
            f"A function or a source cannot be sent to another process ({error}). "
            "Make such objects inside the function."
        ) from error


@contextlib.contextmanager
def worker() -> Iterator[Runner]:
    """A function that runs a task within a budget, and returns the fields of `Row` that were recorded."""
    command = [sys.executable, "-c", _START, *map(os.fspath, sys.path)]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log) as helper,
    ):

        def run(task: Callable[[Recorder], None], budget: Budget) -> Facts:
            assert helper.stdin is not None and helper.stdout is not None
            request = _packed(task), budget.timeout, budget.memory
            try:
                pickle.dump(request, helper.stdin)
                helper.stdin.flush()
                facts: Facts = pickle.load(helper.stdout)
            except (OSError, EOFError, pickle.UnpicklingError) as error:
                log.seek(0)
                last_words = log.read()[-_SHOWN_LOG_BYTES:].decode(errors="replace").strip()
                raise PzxsumError(
                    f"The process that runs the comparison ended ({last_words or 'without a message'}). "
                    f"Check that {sys.executable} can import pzxsum, and that the machine has free memory."
                ) from error
            return facts

        try:
            yield run
        finally:
            kill_with_descendants(helper.pid)
            with contextlib.suppress(OSError):  # A request may be left in the buffer.
                helper.stdin.close()  # type: ignore[union-attr]
