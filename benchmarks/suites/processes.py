"""Whole commands, from the start of the process to its end, beside importing PyZX."""

import subprocess
import sys
import time
from pathlib import Path

from benchmarks.cases import families
from benchmarks.harness.bench import Bench
from benchmarks.harness.measurement import FAILED, OK, OURS, TIMEOUT, Measurement, Ratio, Results
from benchmarks.harness.record import Record
from benchmarks.harness.tool_process import ENVIRONMENT
from benchmarks.harness.tools import PYZX, ours
from benchmarks.reports.tables import Report, table, time_cell
from pzxsum.budget import duration_text

_CASE = "clifford_t_50q_50t"
_BASELINE = 'python -c "import pyzx"'
_RUNS_PER_REPEAT = 3


def _run(command: list[str], cap: float, so_far: Measurement) -> None:
    start = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, timeout=cap)
    except subprocess.TimeoutExpired:
        so_far.status = TIMEOUT
        return
    so_far.times.append(time.perf_counter() - start)
    if done.returncode:
        so_far.status, so_far.note = FAILED, done.stderr.strip()[-300:]


def measure(bench: Bench) -> Results:
    bench.tools([ours(), PYZX])
    (case,) = bench.cases({_CASE: families.AMPLITUDES[_CASE]})
    script = str(Path(sys.executable).with_name("pzxsum"))
    commands = {
        f"pzxsum amplitude {_CASE}.qasm 0…0": [
            script,
            "amplitude",
            str(case.files[0]),
            case.fields["output"],
        ],
        "pzxsum --help": [script, "--help"],
        'python -c "import pzxsum"': [sys.executable, "-c", "import pzxsum"],
        _BASELINE: [sys.executable, "-c", "import pyzx"],
    }
    found = {label: Measurement(OK) for label in commands}
    for label in [*commands] * _RUNS_PER_REPEAT * max(1, bench.repeats):
        if found[label].is_ok:
            _run(commands[label], bench.caps.seconds, found[label])
    return {label: {PYZX.name if label == _BASELINE else OURS: m} for label, m in found.items()}


def report(record: Record) -> Report:
    baseline, rows = record.results[_BASELINE][PYZX.name].seconds, []
    for label, by_tool in record.results.items():
        (m,) = by_tool.values()
        cells = [Ratio(m.seconds / baseline), duration_text(m.times[0])] if m.is_ok else ["", ""]
        rows.append([f"`{label}`", time_cell(m), *cells])
    headings = ["Command", "Median", "÷ `import pyzx`", "First run"]
    return Report("Whole processes", [table(headings, rows)], legend="The commands take turns.")
