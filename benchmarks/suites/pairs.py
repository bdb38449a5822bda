"""Pairs of circuits, against the equivalence checkers."""

import random
from functools import partial

from benchmarks import plots
from benchmarks.bench import Bench
from benchmarks.families import Made, Recipe
from benchmarks.measurement import OURS, Ratio, Results, best_peer, geometric_mean
from benchmarks.pair_families import FAMILIES
from benchmarks.report import Report, Target, at_least, peak_below, race_table, target
from benchmarks.tools import PYZX, QCEC, QUPRS, ours
from pzxsum import to_qasm


def _pair(name: str, rng: random.Random) -> Made:
    pair = FAMILIES[name](rng.getrandbits(32))
    return [to_qasm(pair.a), to_qasm(pair.b)], {"qubits": pair.a.qubits, "equivalent": pair.equivalent}


_MULTIPLIERS: dict[str, Recipe] = {name: partial(_pair, name) for name in FAMILIES if name.startswith("gf2_")}


def run(bench: Bench) -> Report:
    tools = bench.tools([ours(), PYZX, QCEC, QUPRS])
    cases = bench.cases(_MULTIPLIERS, "multipliers", "verify")
    results = bench.measure(tools, cases)
    name, title = ("pairs", "Equivalence") if bench.folder else ("multipliers", "GF(2^n) multipliers")
    figures = {name: plots.times(results, bench.caps.seconds)}
    targets = _targets(results)[: None if bench.folder else 1] if ours() in tools else []
    return Report(title, results, [race_table(cases, results)], targets, figures)


def _mean_speedup(goal: str, results: Results, peers: dict[str, str | None], least: float) -> Target:
    """Over the pairs on which that peer gives the right answer in time."""
    ratios = [
        Ratio(results[case][peer].seconds / results[case][OURS].seconds)
        for case, peer in peers.items()
        if peer and peer in results[case] and results[case][peer].is_ok
    ]
    return at_least(goal, geometric_mean(ratios), least, f"over the {len(ratios)} pairs that it decides")


def _targets(results: Results) -> list[Target]:
    own = [by_tool[OURS] for by_tool in results.values()]
    right = sum(measurement.is_ok for measurement in own)
    best = {case: best_peer(by_tool) for case, by_tool in results.items()}
    return [
        target("Every pair gets its right verdict", f"{right} of {len(own)}", right == len(own)),
        _mean_speedup("3× as fast as the best peer on each pair, in geometric mean", results, best, 3),
        _mean_speedup(
            "100× as fast as PyZX, in geometric mean", results, dict.fromkeys(results, PYZX.name), 100
        ),
        peak_below("Under 2 GB, for the whole process", own, 2e9),
    ]
