"""The non-Clifford terms that the full rules leave, against those that PyZX's `full_reduce` leaves."""

from dataclasses import replace
from functools import partial
from typing import Any

import pzxsum
from benchmarks.cases import families
from benchmarks.cases.folders import Case
from benchmarks.harness.bench import Bench, logged
from benchmarks.harness.measurement import OK, OURS, Caps, Measurement, Results
from benchmarks.harness.record import Record
from benchmarks.harness.tools import PYZX, ours
from benchmarks.reports.tables import Report, table, time_cell, tools_in
from pzxsum.comparison import Problem
from pzxsum.comparison.strategies import BUILT_IN

_STRATEGY = {OURS: "full", PYZX.name: "full_reduce"}
_NOTE = "A CCZ is one term of a sum and up to seven spiders of a diagram. A dash is no result within the cap."


def _closed(name: str, output: str, problem: Problem) -> Any:
    """Given the output, `compare` would go on to evaluate the residual."""
    return BUILT_IN[name](replace(problem, output=output))


def _residual(tool: str, case: Case, caps: Caps) -> Measurement:
    (row,) = pzxsum.compare(
        case.files[0],
        input="0" * case.fields["qubits"],
        strategies={tool: partial(_closed, _STRATEGY[tool], case.fields["output"])},
        timeout=caps.seconds,
        max_memory=caps.memory,
    ).rows
    if row.seconds is None:
        return Measurement(row.status, note=row.note)
    return Measurement(OK, [row.seconds], {"non_clifford": row.non_clifford})


def measure(bench: Bench) -> Results:
    names = [tool.name for tool in bench.tools([ours(), PYZX])]
    return {
        case.name: {name: logged(name, case, _residual(name, case, bench.caps)) for name in names}
        for case in bench.cases(families.AMPLITUDES)
    }


def report(record: Record) -> Report:
    names, rows, is_no_more = tools_in(record.results), [], []
    for case, by_tool in record.results.items():
        left = {name: m.answer.get("non_clifford", time_cell(m)) for name, m in by_tool.items()}
        rows.append([case, *(left.get(name, "") for name in names)])
        if sum(m.is_ok for m in by_tool.values()) == 2:
            is_no_more.append(left[OURS] <= left[PYZX.name])
    summary = f"pzxsum leaves no more on {sum(is_no_more)} of the {len(is_no_more)} cases that both finish."
    headings = ["Case", *(f"Left by {name}" for name in names)]
    return Report("What rewriting leaves", [table(headings, rows), summary], legend=_NOTE)
