"""The non-Clifford terms that the full rules leave, against those that PyZX's `full_reduce` leaves."""

from benchmarks import families, zx_side
from benchmarks.bench import Bench, logged
from benchmarks.measurement import OURS, Results
from benchmarks.report import Report, Target, at_least, table, target, time_cell
from benchmarks.tools import PYZX, ours

_STRATEGY = {OURS: "full", PYZX.name: "full_reduce"}
_NOTE = "A CCZ is one term of a sum and up to seven spiders of a diagram. A dash is no result within the cap."


def run(bench: Bench) -> Report:
    names = [tool.name for tool in bench.tools([ours(), PYZX])]
    results: Results = {}
    for case in bench.cases(families.AMPLITUDES, "amplitudes"):
        found = zx_side.residuals(case, bench.caps, [_STRATEGY[name] for name in names])
        results[case.name] = {name: logged(name, case, m) for name, m in zip(names, found, strict=True)}
    rows = [
        [case, *(cell for m in by_tool.values() for cell in (m.answer.get("non_clifford", ""), time_cell(m)))]
        for case, by_tool in results.items()
    ]
    headings = [heading for name in names for heading in (f"Left by {name}", "Time of one run")]
    return Report(
        "Non-Clifford terms left",
        results,
        [table(["Case", *headings], rows)],
        [_target(results)],
        legend=_NOTE,
    )


def _target(results: Results) -> Target:
    goal = "No more non-Clifford terms than full_reduce"
    counts = {
        case: [m.answer["non_clifford"] for m in by_tool.values()]
        for case, by_tool in results.items()
        if sum(m.is_ok for m in by_tool.values()) == 2
    }
    if not counts:
        return at_least(goal, None, 1)
    worse = [f"{own} against {zx} on {case}" for case, (own, zx) in counts.items() if own > zx]
    summary = f"holds on {len(counts) - len(worse)} of the {len(counts)} cases that both finish"
    return target(goal, "; ".join([summary, *worse]), not worse)
