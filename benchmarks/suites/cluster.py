"""Two Dask workers against one, each a process with one thread, on loopback."""

from functools import partial

from benchmarks import families
from benchmarks.bench import Bench
from benchmarks.measurement import speedup
from benchmarks.report import Report, checked_by, table, time_cell
from benchmarks.tools import ours

_ONE, _TWO = ours("one-worker", workers=1), ours("two-workers", workers=2)
_RECIPES: dict[str, families.Recipe] = {
    "iqp_38q": partial(families.iqp, qubits=38),
    "clifford_t_50q_75t": families.AMPLITUDES["clifford_t_50q_75t"],
}


def run(bench: Bench) -> Report:
    tools, cases = bench.tools([ours("no-cluster"), _ONE, _TWO]), bench.cases(_RECIPES, "cluster")
    results, rows = bench.measure(tools, cases), []
    names = [tool.name for tool in tools]
    for case in cases:
        by_tool = results[case.name]
        gain = speedup(by_tool[_TWO.name], by_tool[_ONE.name]) if _ONE in tools and _TWO in tools else None
        rows.append(
            [case.name, *map(time_cell, by_tool.values()), gain or "", checked_by(case, by_tool, names[-1])]
        )
    return Report(
        "A Dask cluster",
        results,
        [table(["Case", *names, "One ÷ two", "Checked against"], rows)],
        [],
        ours=names,
    )
