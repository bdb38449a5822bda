"""The planner's choice against each forced method, and its estimates against the clock."""

import math
from dataclasses import replace

from benchmarks import families, plots
from benchmarks.bench import Bench
from benchmarks.cases import Case
from benchmarks.measurement import OURS, ByTool, Measurement, Ratio, Results, speedup_over_best
from benchmarks.report import Report, Target, at_least, checked_by, each_at_least, table, target, time_cell
from benchmarks.tools import ours
from pzxsum.budget import duration_text
from pzxsum.evaluation.job import METHODS

_WORTH_CHOOSING_SECONDS = 0.1
_LONG_SECONDS = 1.0  # Below this, rewriting and planning, which no estimate covers, may be most of the time.
_MAX_ERROR = 10


def run(bench: Bench) -> Report:
    tools = bench.tools([ours(), *(ours(method, method=method) for method in METHODS)])
    cases = bench.cases(families.AMPLITUDES, "amplitudes")
    results = bench.measure(tools, cases)
    planned = bench.run(ours("plan"), [replace(case, kind="plan") for case in cases], may_repeat=False)
    plans = dict(zip(results, planned, strict=True))
    names = [tool.name for tool in tools]
    rows = [_row(case, results[case.name], plans[case.name]) for case in cases]
    headings = [f"{'auto' if name == OURS else name} (estimate)" for name in names]
    points = {name: list(_estimated_and_measured(results, plans, name).values()) for name in names}
    return Report(
        "Choosing a method",
        {case: by_tool | {"plan": plans[case]} for case, by_tool in results.items()},
        [table(["Case", "Chosen", *headings, "Best forced ÷ auto", "Checked against"], rows)],
        [_choice_target(results), _estimate_target(results, plans)] if OURS in names else [],
        {"methods": plots.estimates(points)},
        [*names, "plan"],
    )


def _estimate(plan: Measurement, tool: str) -> float:
    options = (
        [plan.answer] if tool == OURS else [o for o in plan.answer.get("options", ()) if o["method"] == tool]
    )
    return float(options[0]["seconds"]) if plan.is_ok and options else math.inf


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
    pairs = {case: (_estimate(plans[case], tool), by_tool[tool].seconds) for case, by_tool in results.items()}
    return {case: pair for case, pair in pairs.items() if all(0 < seconds < math.inf for seconds in pair)}


def _choice_target(results: Results) -> Target:
    ratios = {
        case: speedup_over_best(by_tool)
        for case, by_tool in results.items()
        if by_tool[OURS].seconds > _WORTH_CHOOSING_SECONDS
    }
    return each_at_least("Over 0.1 s: auto is at least 0.5× as fast as the best forced method", ratios, 0.5)


def _estimate_target(results: Results, plans: dict[str, Measurement]) -> Target:
    goal = f"Over {_LONG_SECONDS:g} s: the estimate is within {_MAX_ERROR}× of the time"
    errors = {
        case: max(pair) / min(pair)
        for case, pair in _estimated_and_measured(results, plans, OURS).items()
        if max(pair) > _LONG_SECONDS
    }
    if not errors:
        return at_least(goal, None, 1)
    worst = max(errors, key=errors.__getitem__)
    return target(
        goal, f"{Ratio(errors[worst])} on {worst}, the most of {len(errors)}", errors[worst] <= _MAX_ERROR
    )
