"""One amplitude of each family, against every simulator."""

import math

from benchmarks.cases import families
from benchmarks.harness.bench import Bench
from benchmarks.harness.measurement import OURS, ByTool, Results
from benchmarks.harness.record import Record
from benchmarks.harness.tools import AER, CLIFFT, PYZX, QUIMB, QUIZX, ours
from benchmarks.reports import plots
from benchmarks.reports.tables import Report, race_table, summary_table, tools_in

_SLOW_SECONDS = 0.2


def measure(bench: Bench) -> Results:
    tools = bench.tools([ours(), CLIFFT, QUIZX, PYZX, QUIMB, AER])
    return bench.measure(tools, bench.cases(families.AMPLITUDES))


def _group(by_tool: ByTool) -> str:
    seconds = min((m.seconds for tool, m in by_tool.items() if tool != OURS), default=math.inf)
    if seconds == math.inf:
        return "No peer finishes"
    return f"The best peer needs {'over' if seconds > _SLOW_SECONDS else 'under'} {_SLOW_SECONDS:g} s"


def report(record: Record) -> Report:
    results, groups = record.results, dict[str, Results]()
    for case, by_tool in results.items():
        groups.setdefault(_group(by_tool), {})[case] = by_tool
    figures = {"amplitudes": plots.times(results, record.caps.seconds)}
    if len(tools_in(results)) > 1 and all(OURS in by_tool for by_tool in results.values()):
        figures["headline"] = plots.headline(results, record.caps.seconds)
    return Report("Amplitudes", [race_table(record), summary_table(groups)], figures)
