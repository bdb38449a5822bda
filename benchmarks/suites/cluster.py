"""Two Dask workers against one, each a process with one thread, on loopback."""

from functools import partial

from benchmarks.cases import families
from benchmarks.cases.folders import Recipe
from benchmarks.harness.bench import Bench
from benchmarks.harness.measurement import Results, speedup
from benchmarks.harness.record import Record
from benchmarks.harness.tools import ours
from benchmarks.reports.tables import Report, both_times, checked_by, table, tools_in

_ONE, _TWO = ours("one-worker", workers=1), ours("two-workers", workers=2)
_RECIPES: dict[str, Recipe] = {
    "iqp_38q": partial(families.iqp, qubits=38),
    "clifford_t_50q_85t": partial(families.random_gates, qubits=50, gates=2500, count=85),
}


def measure(bench: Bench) -> Results:
    return bench.measure(bench.tools([ours("no-cluster"), _ONE, _TWO]), bench.cases(_RECIPES))


def report(record: Record) -> Report:
    names, rows = tools_in(record.results), []
    for case, by_tool in record.results.items():
        one, two = by_tool.get(_ONE.name), by_tool.get(_TWO.name)
        cells = [both_times(by_tool[name]) if name in by_tool else "" for name in names]
        gain = speedup(two, one) if one and two else None
        rows.append([case, *cells, gain or "", checked_by(record.case(case), by_tool, names[-1])])
    return Report(
        "A Dask cluster", [table(["Case", *names, "One ÷ two", "Checked against"], rows)], ours=names
    )
