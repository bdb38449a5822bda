"""Strategies that hang, crash, swell or lie become rows, and leave nothing behind."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import psutil
import pytest

from pzxsum import InputError, PathSum, compare, compare_family
from pzxsum.comparison.isolation import worker


def is_gone(pid, seconds=20):
    try:
        process = psutil.Process(pid)
        for _ in range(seconds * 20):
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
            time.sleep(0.05)
    except psutil.NoSuchProcess:
        return True
    return False


@pytest.fixture(scope="module")
def pid_file(tmp_path_factory):
    return tmp_path_factory.mktemp("isolation") / "pid"


@pytest.fixture(scope="module")
def result(pid_file):
    def hangs(problem):
        pid_file.write_text(str(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"]).pid))
        time.sleep(99)

    def swells(problem):
        held = np.ones(50_000_000)
        time.sleep(99)
        return held

    def spikes(problem):
        np.ones(12_500_000)
        return problem.to_sum()

    strategies = {
        "hangs": hangs,
        "swells": swells,
        "killed": lambda problem: os.kill(os.getpid(), signal.SIGTERM),
        "exits": lambda problem: os._exit(3),
        "raises": lambda problem: 1 / 0,
        "nothing": lambda problem: None,
        "nan": lambda problem: float("nan"),
        "open": lambda problem: problem.source,
        "lies": lambda problem: -problem.to_sum("full").scalar * 1.0,
        "prints": lambda problem: print("noise" * 99_999, flush=True) or problem.to_graph(),
        "spikes": spikes,
        "renamed": "full",
    }
    return compare(PathSum.h(), "0", strategies=strategies, timeout=3, max_memory=250e6)


@pytest.mark.parametrize(
    ("name", "status", "note"),
    [
        ("hangs", "timeout", "over 3 s"),
        ("swells", "out of memory", "over 250 MB"),
        ("killed", "crashed", "15"),
        ("exits", "crashed", "exit status 3"),
        ("raises", "failed", "ZeroDivisionError"),
        ("nothing", "failed", "returned a NoneType"),
        ("nan", "failed", "not a finite number"),
        ("open", "failed", "open wires"),
    ],
)
def test_a_failure_is_a_row(result, name, status, note):
    row = result[name]
    assert (row.status, row.seconds, row.value) == (status, None, None)
    assert note in row.note


def test_the_others_still_finish_and_a_wrong_value_is_flagged(result):
    agreement = {row.strategy: row.agrees for row in result.rows if row.status == "ok"}
    assert agreement == {"lies": False, "prints": True, "spikes": True, "renamed": True}
    assert result.disagreement and "is not that of lies" in str(result)


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere the peak is sampled.")
def test_the_peak_is_that_of_the_row_alone(result):
    assert 90e6 < result["spikes"].peak_memory < 130e6
    assert result["renamed"].peak_memory < 10e6


def test_processes_that_a_strategy_started_are_ended(result, pid_file):
    assert is_gone(int(pid_file.read_text()))


def test_a_family_gives_up_on_a_strategy_that_was_over_a_limit():
    slow = ("slow", lambda problem: time.sleep(99))
    broken = ("broken", lambda problem: 1 / 0)
    scaling = compare_family(PathSum.z, [1, 2], strategies=[slow, broken], timeout=0.5)
    statuses = [[row.status for row in result.rows] for result in scaling.comparisons.values()]
    assert statuses == [["timeout", "failed"], ["skipped", "failed"]]


def test_it_works_without_fork(monkeypatch):
    start = worker._START.replace("serve()", "serve.__globals__['_START_METHOD'] = 'spawn'; serve()")
    monkeypatch.setattr(worker, "_START", start)

    def start_method(problem):
        raise LookupError(multiprocessing.get_start_method())

    assert compare(PathSum.h(), strategies=[start_method]).rows[0].note == "LookupError: spawn"


def test_a_function_that_cannot_be_sent_raises():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent"):
        compare(PathSum.h(), strategies=[lambda problem: lock])


UNGUARDED_SCRIPT = """
import os, pathlib, sys, threading, time
import pzxsum

assert not {"matplotlib", "networkx", "quimb", "numba", "cloudpickle", "psutil"} & set(sys.modules)
threading.Thread(target=time.sleep, args=(99,), daemon=True).start()
print("started", flush=True)

def hangs(problem):
    pathlib.Path("partial").write_text(f"{os.getpid()} {os.getppid()}")
    os.rename("partial", "pids")
    time.sleep(99)

pzxsum.compare(pzxsum.PathSum.h(), strategies=[hangs], timeout=None)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="It sends signals.")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_script_runs_once_and_takes_its_processes_with_it(tmp_path, ending):
    (tmp_path / "script.py").write_text(UNGUARDED_SCRIPT)
    with subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as script:
        while not (tmp_path / "pids").exists():
            assert script.poll() is None, script.stderr.read()
            time.sleep(0.05)
        script.send_signal(getattr(signal, ending))
        assert script.communicate()[0] == b"started\n"
    assert all(is_gone(int(pid)) for pid in (tmp_path / "pids").read_text().split())
