"""What `import pzxsum` costs beside `import pyzx`."""

import os
import subprocess
import sys

from benchmarks.bench import Bench
from benchmarks.measurement import OK, OURS, Measurement, Ratio
from benchmarks.report import Report, table, target, time_cell
from benchmarks.tools import PYZX, ours

_RUNS = 5
_LITTLE_MORE = 1.5
_PROGRAM = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"


def _import_seconds(package: str, bench: Bench) -> float:
    """With cached bytecode, as an installed package has it, whatever this shell's settings."""
    environment = os.environ | {
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(bench.out / "bytecode"),
    }
    command = [sys.executable, "-c", _PROGRAM.format(package)]
    return float(subprocess.run(command, capture_output=True, check=True, env=environment).stdout)


def run(bench: Bench) -> Report:
    tools = bench.tools([ours(), PYZX])
    by_tool = {tool.name: Measurement(OK) for tool in tools}
    for tool in tools:
        _import_seconds(tool.package, bench)  # Caches the bytecode.
    for tool in tools * _RUNS:
        by_tool[tool.name].times.append(_import_seconds(tool.package, bench))
    rows = [(f"`import {tool.package}`", time_cell(by_tool[tool.name])) for tool in tools]
    report = Report(
        "Import time",
        {"import": by_tool},
        [table(["In a new process", f"Median of {_RUNS}"], rows)],
        [],
        legend="",
    )
    if len(tools) == 2:
        ratio = Ratio(by_tool[OURS].seconds / by_tool[PYZX.name].seconds)
        goal = f"Little more than PyZX's: at most {_LITTLE_MORE}×"
        report.targets.append(target(goal, str(ratio), ratio.value <= _LITTLE_MORE))
    return report
