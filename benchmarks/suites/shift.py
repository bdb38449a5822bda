"""Hidden shift circuits: against ZX simplification, and how time and memory grow."""

from dataclasses import replace
from functools import partial

from benchmarks import families, plots, zx_side
from benchmarks.bench import Bench, logged
from benchmarks.cases import Case
from benchmarks.measurement import OURS, Measurement, Ratio, Results, speedup
from benchmarks.report import Report, Target, at_least, each_at_least, peak_below, table, target, time_cell
from benchmarks.tools import PYZX, QUIZX, ours
from pzxsum import InputError
from pzxsum.budget import size_text

_OVER_PYZX = 50
_MAX_GROWTH = 15
_QUBITS = (100, 300, 1000, 3000)
_GROWING: dict[str, families.Recipe] = {
    f"growth_{n}q": partial(families.shift, qubits=n, cczs=10 * n, padding=10) for n in _QUBITS
}


def run(bench: Bench) -> Report:
    tools = bench.tools([ours(), QUIZX, PYZX])
    cases = [case for case in bench.cases(families.SHIFTS, "shift") if case.name.startswith("shift_")]
    if not cases or ours() not in tools:
        raise InputError("This suite needs pzxsum, and a case whose name starts with shift_. Select them.")
    results = bench.measure([tool for tool in tools if tool != PYZX], cases)
    if PYZX in tools:
        for case in cases:
            results[case.name][PYZX.name] = _full_reduce(bench, case, results[case.name][OURS])
    growth = bench.measure([ours()], bench.generate(_GROWING, "growth"))
    by_qubits = dict(zip(_QUBITS, (by_tool[OURS] for by_tool in growth.values()), strict=True))
    wide = {case.name: results[case.name] for case in cases if case.fields["qubits"] >= 50}
    targets = [
        each_at_least(f"{_OVER_PYZX}× as fast as full_reduce", _speedups(results, PYZX.name), _OVER_PYZX),
        each_at_least("Ahead of QuiZX from 50 qubits up", _speedups(wide, QUIZX.name), 1),
        _growth_target(by_qubits),
        peak_below("Under 1 GB, for the whole process", (by_tool[OURS] for by_tool in results.values()), 1e9),
    ]
    rows = [(f"{n:,}", f"{10 * n:,}", time_cell(m), _memory(m)) for n, m in by_qubits.items()]
    tables = [_race(results), table(["Qubits", "CCZ gates", OURS, "Peak memory"], rows)]
    figures = {"shift": plots.scaling({n: m.seconds for n, m in by_qubits.items()})}
    return Report("Hidden shift", results | growth, tables, targets, figures)


def _full_reduce(bench: Bench, case: Case, own: Measurement) -> Measurement:
    """PyZX gets more than the cap where that is needed to settle the target."""
    seconds = max(bench.caps.seconds, 1.2 * _OVER_PYZX * own.seconds if own.is_ok else 0)
    return logged(PYZX.name, case, zx_side.full_reduce(case, replace(bench.caps, seconds=seconds)))


def _speedups(results: Results, peer: str) -> dict[str, Ratio | None]:
    return {
        case: speedup(by_tool[OURS], by_tool[peer]) for case, by_tool in results.items() if peer in by_tool
    }


def _memory(measurement: Measurement) -> str:
    return size_text(measurement.peak_memory) if measurement.peak_memory else ""


def _race(results: Results) -> str:
    headings = ["Case", OURS, "Peak memory"]
    rows = {case: [case, time_cell(m[OURS]), _memory(m[OURS])] for case, m in results.items()}
    for peer, heading in ((PYZX.name, "PyZX's full_reduce"), (QUIZX.name, QUIZX.name)):
        if ratios := _speedups(results, peer):
            headings += [heading, "÷ pzxsum"]
            for case, ratio in ratios.items():
                rows[case] += [time_cell(results[case][peer]), str(ratio or "")]
    return table(headings, rows.values())


def _growth_target(by_qubits: dict[int, Measurement]) -> Target:
    goal = f"10× the qubits and gates take at most {_MAX_GROWTH}× as long"
    factors = {
        n: by_qubits[10 * n].seconds / small.seconds
        for n, small in by_qubits.items()
        if 10 * n in by_qubits and small.is_ok and by_qubits[10 * n].is_ok
    }
    if not factors:
        return at_least(goal, None, 1)
    measured = "; ".join(f"{Ratio(factor)} from {n} qubits" for n, factor in factors.items())
    return target(goal, measured, max(factors.values()) <= _MAX_GROWTH)
