"""One run of a tool: a new process that answers one question twice, and is killed at a cap."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import IO

import psutil

from benchmarks.adapters import Fields
from benchmarks.cases.folders import Case
from benchmarks.harness.measurement import (
    FAILED,
    GAVE_UP,
    OK,
    OUT_OF_MEMORY,
    TIMEOUT,
    Caps,
    Measurement,
)

CHECKOUT = Path(__file__).parents[2]
# An installed package has its bytecode cached, whatever this shell's settings.
ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
_OFF_THE_CLOCK_SECONDS = 120.0  # For the imports and for reading the files.
_TOO_SLOW_FOR_A_WARM_CALL = 0.5  # Of the cap.
_POLL_SECONDS = 0.1
_STATUS_OF_ERROR = {"NoAnswerError": GAVE_UP, "BudgetError": GAVE_UP, "MemoryError": OUT_OF_MEMORY}


class _EndedError(Exception):
    """The process had to be killed, or died. The arguments are a status and a note."""


class _Worker:
    def __init__(self, python: Path, adapter: str) -> None:
        self._log: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [python, "-m", "benchmarks.harness.worker", adapter],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            cwd=CHECKOUT,
            env=ENVIRONMENT,
            text=True,
            start_new_session=True,
        )
        self._lines: queue.Queue[str] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines:
            for line in lines:
                self._lines.put(line)
        self._lines.put("")

    def send(self, question: Fields) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(BrokenPipeError):  # `reply` will say why.
            print(json.dumps(question), file=self._process.stdin, flush=True)

    def reply(self, seconds: float, memory: float, status_if_late: str) -> Fields:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            try:
                line = self._lines.get(timeout=min(left, _POLL_SECONDS))
            except queue.Empty:
                if self._resident_memory() > memory:
                    raise _EndedError(OUT_OF_MEMORY, "") from None
                if self._process.poll() is None:
                    continue
                line = ""
            if not line:
                self._log.seek(0)
                last_words = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
                raise _EndedError(FAILED, f"the process died: {last_words[:300]}")
            return dict(json.loads(line))
        raise _EndedError(status_if_late, "" if status_if_late == TIMEOUT else "too slow at reading the file")

    def _resident_memory(self) -> int:
        with contextlib.suppress(psutil.NoSuchProcess):
            root = psutil.Process(self._process.pid)
            return sum(process.memory_info().rss for process in [root, *root.children(recursive=True)])
        return 0

    def kill(self) -> None:
        # QuPRS starts its solver in a session of its own, which the group's signal would miss.
        with contextlib.suppress(psutil.NoSuchProcess):
            for child in psutil.Process(self._process.pid).children(recursive=True):
                with contextlib.suppress(psutil.NoSuchProcess):
                    child.kill()
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._log.close()
        assert self._process.stdin is not None
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.close()


def _call(worker: _Worker, question: Fields, caps: Caps) -> Measurement:
    worker.send(question)
    try:
        reply = worker.reply(_OFF_THE_CLOCK_SECONDS, caps.memory, FAILED)
        reply = reply or worker.reply(caps.seconds, caps.memory, TIMEOUT)
    except _EndedError as error:
        status, note = error.args
        return Measurement(status, [caps.seconds] if status == TIMEOUT else [], note=note)
    if "error" in reply:
        status = _STATUS_OF_ERROR.get(reply["error"], FAILED)
        origin = f"{reply['error']} at {reply['place']}: " if status == FAILED else ""
        return Measurement(status, note=origin + reply["message"])
    if reply["seconds"] > caps.seconds:  # A tool's own clock starts a moment before ours.
        return Measurement(TIMEOUT, [caps.seconds])
    return Measurement(OK, [reply["seconds"]], reply["answer"], reply["peak_memory"])


def run_once(python: Path, adapter: str, options: Fields, case: Case, caps: Caps) -> Measurement:
    """The option `once` leaves out the second call."""
    question = case.fields | {"kind": case.kind, "files": list(map(str, case.files))} | options
    worker = _Worker(python, adapter)
    try:
        first = _call(worker, question, caps)
        if first.seconds < _TOO_SLOW_FOR_A_WARM_CALL * caps.seconds and "once" not in options:
            second = _call(worker, question, caps)
            first.warm_times = second.times if second.is_ok else []
        return first
    finally:
        worker.kill()
