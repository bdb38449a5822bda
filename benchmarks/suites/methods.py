"""The planner's choice against each forced method, and its estimates against the clock."""

import math
from dataclasses import replace

from benchmarks.cases import families
from benchmarks.cases.folders import Case
from benchmarks.harness.bench import Bench
from benchmarks.harness.measurement import OURS, ByTool, Measurement, Results, speedup_over_best
from benchmarks.harness.record import Record
from benchmarks.harness.tools import ours
from benchmarks.reports import plots
from benchmarks.reports.tables import Report, checked_by, table, time_cell, tools_in
from pzxsum.budget import duration_text
from pzxsum.evaluation.job import METHODS

_PLAN = "plan"
_LEGEND = (
    "A cell is the first call in a new process, and in brackets `plan`'s estimate of the evaluation alone."
)


def measure(bench: Bench) -> Results:
    tools = bench.tools([ours(), *(ours(method, method=method) for method in METHODS)])
    cases = bench.cases(families.AMPLITUDES)
    results = bench.measure(tools, cases)
    for case in cases:
        results[case.name][_PLAN] = replace(bench, repeats=1).run(ours(), replace(case, kind=_PLAN))
    return results


def report(record: Record) -> Report:
    plans = {case: by_tool[_PLAN] for case, by_tool in record.results.items()}
    results = {
        case: {tool: m for tool, m in by_tool.items() if tool != _PLAN}
        for case, by_tool in record.results.items()
    }
    names = tools_in(results)
    rows = [_row(record.case(case), by_tool, plans[case]) for case, by_tool in results.items()]
    headings = ["auto" if name == OURS else name for name in names]
    points = {name: list(_estimated_and_measured(results, plans, name).values()) for name in names}
    return Report(
        "Choice of method",
        [table(["Case", "Chosen", *headings, "Best forced ÷ auto", "Checked against"], rows)],
        {"methods": plots.estimates(points)},
        [*names, _PLAN],
        _LEGEND,
    )


def _estimate(plan: Measurement, tool: str) -> float:
    options = (
        [plan.answer] if tool == OURS else [o for o in plan.answer.get("options", ()) if o["method"] == tool]
    )
    return float(options[0]["seconds"] or math.inf) if plan.is_ok and options else math.inf


def _row(case: Case, by_tool: ByTool, plan: Measurement) -> list[object]:
    cells = []
    for tool, measurement in by_tool.items():
        estimate = _estimate(plan, tool)
        is_shown = 0 < estimate < math.inf
        cells.append(time_cell(measurement) + (f" ({duration_text(estimate)})" if is_shown else ""))
    chosen = plan.answer.get("method", plan.status)
    return [case.name, chosen, *cells, speedup_over_best(by_tool) or "", checked_by(case, by_tool)]


def _estimated_and_measured(
    results: Results, plans: dict[str, Measurement], tool: str
) -> dict[str, tuple[float, float]]:
    pairs = {
        case: (_estimate(plans[case], tool), by_tool[tool].seconds)
        for case, by_tool in results.items()
        if tool in by_tool
    }
    return {case: pair for case, pair in pairs.items() if all(0 < seconds < math.inf for seconds in pair)}
