"""One amplitude of each family, against every simulator."""

from benchmarks import families, plots
from benchmarks.bench import Bench
from benchmarks.measurement import OURS, Ratio, Results, best_peer, geometric_mean, speedup, speedup_over_best
from benchmarks.report import Report, Target, at_least, each_at_least, race_table, target
from benchmarks.tools import AER, CLIFFT, PYZX, QUIMB, QUIZX, ours

_SLOW_SECONDS, _QUICK_SECONDS = 0.2, 0.1


def run(bench: Bench) -> Report:
    tools = bench.tools([ours(), CLIFFT, QUIZX, PYZX, QUIMB, AER])
    cases = bench.cases(families.AMPLITUDES, "amplitudes")
    results = bench.measure(tools, cases)
    report = Report("Amplitudes", results, [race_table(cases, results)], [])
    report.figures["amplitudes"] = plots.times(results, bench.caps.seconds)
    if ours() in tools and len(tools) > 1:
        report.targets = [*_against_finishers(results), _beyond_the_peers(results), _enumeration(results)]
        report.figures["headline"] = plots.headline(results, bench.caps.seconds)
    return report


def _against_finishers(results: Results) -> list[Target]:
    slow: dict[str, Ratio] = {}
    for name, by_tool in results.items():
        peer = best_peer(by_tool)
        if peer and by_tool[peer].is_ok and by_tool[peer].seconds > _SLOW_SECONDS:
            slow[name] = Ratio(by_tool[peer].seconds / by_tool[OURS].seconds)
    quick = {
        name: by_tool
        for name, by_tool in results.items()
        if CLIFFT.name in by_tool and by_tool[CLIFFT.name].seconds < _QUICK_SECONDS
    }
    over_clifft = {name: speedup(by_tool[OURS], by_tool[CLIFFT.name]) for name, by_tool in quick.items()}
    over_others = {name: speedup_over_best(by_tool, CLIFFT.name) for name, by_tool in quick.items()}
    mean = geometric_mean(slow.values())
    return [
        each_at_least("Where the best peer takes over 0.2 s: ahead of it on every case", slow, 1),
        at_least("There: 10× as fast in geometric mean", mean, 10, f"over {len(slow)} cases"),
        each_at_least("Where Clifft takes under 0.1 s: at least 0.2× as fast as it", over_clifft, 0.2),
        each_at_least("There: ahead of every other peer", over_others, 1),
    ]


def _beyond_the_peers(results: Results) -> Target:
    goal = "Of the cases that no peer finishes: finish three in four"
    finished = [
        by_tool[OURS].is_ok
        for by_tool in results.values()
        if not any(m.is_ok for tool, m in by_tool.items() if tool != OURS)
    ]
    if not finished:
        return at_least(goal, None, 1)
    return target(goal, f"{sum(finished)} of {len(finished)}", 4 * sum(finished) >= 3 * len(finished))


def _enumeration(results: Results) -> Target:
    goal = "iqp_32q, exactly, 10× as fast as quimb does iqp_24q"
    large, small = results.get("iqp_32q", {}).get(OURS), results.get("iqp_24q", {}).get(QUIMB.name)
    if large and not large.answer.get("is_exact"):
        return target(goal, "no exact answer", False)
    return at_least(goal, speedup(large, small) if large and small else None, 10)
