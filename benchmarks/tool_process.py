"""A tool in a process of its own, which is killed at a cap and then started and warmed up again."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import psutil

from benchmarks.adapters import Fields
from benchmarks.cases import Case
from benchmarks.measurement import FAILED, GAVE_UP, OK, OUT_OF_MEMORY, TIMEOUT, Caps, Measurement, runs_wanted
from pzxsum import PzxsumError

CHECKOUT = Path(__file__).parent.parent
_OFF_THE_CLOCK_SECONDS = 300.0  # Enough to compile every kernel.
_GRACE_SECONDS = 0.2  # For a tool that stops by itself at the cap, and so saves a restart.
_POLL_SECONDS = 0.1
_STATUS_OF_ERROR = {"NoAnswerError": GAVE_UP, "BudgetError": GAVE_UP, "MemoryError": OUT_OF_MEMORY}


class _EndedError(Exception):
    """The process had to be killed, or died. The arguments are a status and a note."""


class _Worker:
    def __init__(self, python: Path, adapter: str) -> None:
        self._log: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [python, "-m", "benchmarks.worker", adapter],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            cwd=CHECKOUT,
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


class ToolProcess:
    def __init__(self, python: Path, adapter: str, options: Fields, warm_ups: Sequence[Case]) -> None:
        self._python, self._adapter, self._options, self._warm_ups = python, adapter, options, warm_ups
        self._worker: _Worker | None = None

    def close(self) -> None:
        if self._worker is not None:
            self._worker.kill()
            self._worker = None

    def measure(self, case: Case, caps: Caps, *, may_repeat: bool = True) -> Measurement:
        if self._worker is None:
            self._start(caps)
        first = self._run(case, caps)
        while may_repeat and first.is_ok and len(first.times) < runs_wanted(first.times[0]):
            again = self._run(case, caps)
            if not again.is_ok:
                return again
            first.times += again.times
        return first

    def _start(self, caps: Caps) -> None:
        self._worker = _Worker(self._python, self._adapter)
        for case in self._warm_ups:
            result = self._run(case, Caps(_OFF_THE_CLOCK_SECONDS, caps.memory))
            if result.status not in (OK, GAVE_UP):
                raise PzxsumError(
                    f"{self._adapter} did not get through the warm-up {case.name} "
                    f"({result.status}: {result.note}). Repair it, or leave it out with --tools."
                )

    def _run(self, case: Case, caps: Caps) -> Measurement:
        assert self._worker is not None
        question = {"kind": case.kind, "files": list(map(str, case.files)), "cap": caps.seconds}
        self._worker.send(case.fields | question | self._options | {"memory": caps.memory})
        try:
            reply = self._worker.reply(_OFF_THE_CLOCK_SECONDS, caps.memory, FAILED)
            start = time.monotonic()
            reply = reply or self._worker.reply(caps.seconds + _GRACE_SECONDS, caps.memory, TIMEOUT)
        except _EndedError as error:
            self.close()
            status, note = error.args
            return Measurement(status, [caps.seconds] if status == TIMEOUT else [], note=note)
        # A tool's own clock starts a moment before ours.
        if reply.get("seconds", time.monotonic() - start + _POLL_SECONDS * 0.1) > caps.seconds:
            return Measurement(TIMEOUT, [caps.seconds])
        if "error" in reply:
            status = _STATUS_OF_ERROR.get(reply["error"], FAILED)
            origin = f"{reply['error']} at {reply['place']}: " if status == FAILED else ""
            return Measurement(status, note=origin + reply["message"])
        return Measurement(OK, [reply["seconds"]], reply["answer"], reply["peak_memory"])
