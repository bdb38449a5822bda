"""`optimize` beside PyZX and tzap, each result checked by other tools: `python -m benchmarks.optimization [FOLDER]`."""

import argparse
import statistics
import sys
from collections.abc import Callable
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

from pyzx.circuit import Circuit

import pzxsum
from benchmarks.adapters import Fields
from benchmarks.cases.folders import Case
from benchmarks.cases.optimised_pairs import adder, fourier, grover, toffoli
from benchmarks.cases.pair_families import gf_multiplier
from benchmarks.harness.bench import Bench, logged
from benchmarks.harness.measurement import ByTool, Caps, Measurement, geometric_mean, speedup
from benchmarks.harness.tool_process import CHECKOUT, run_once
from benchmarks.harness.tools import AER, PYZX, QCEC, TZAP, Tool, ours
from benchmarks.reports.tables import both_times, table, time_cell
from pzxsum.synthesis.counting import GateCounts, gate_counts

_FAST, _THOROUGH = _EFFORTS = ("fast", "thorough")
_MEMORY = 14e9
_GENERATED: dict[str, Callable[[], Circuit]] = {
    "adder_8": lambda: adder(8),
    "gf2_4_mult": lambda: gf_multiplier(4),
    "gf2_8_mult": lambda: gf_multiplier(8),
    "grover_4": lambda: grover(4, 3),
    "qft_10": lambda: fourier(10),
    "toffoli_10": lambda: toffoli(10),
}
_DIAGRAMS = {"run_zx_checker": False, "run_simulation_checker": False}
_STATES = {"run_zx_checker": False, "run_alternating_checker": False}
# In the order in which they are tried. The last compares the outputs for 16 random inputs, and is no proof.
_CHECKS: list[tuple[str, Tool, Fields]] = [
    ("matrix", AER, {}),
    ("QCEC", QCEC, {}),
    ("QCEC", QCEC, {"settings": _DIAGRAMS}),
    ("PyZX", PYZX, {}),
    ("states", QCEC, {"settings": _STATES, "probably": True}),
]
_WRONG = "WRONG"


def _cases(folder: Path | None, out: Path) -> list[Case]:
    if folder is None:
        folder = out / "cases"
        folder.mkdir(exist_ok=True)
        for name, make in _GENERATED.items():
            (folder / f"{name}.qasm").write_text(pzxsum.to_qasm(make()))
    return [Case(path.stem, "optimize", (path.resolve(),), {}) for path in sorted(folder.glob("*.qasm"))]


def _counts_in(text: str) -> GateCounts:
    circuit = pzxsum.loads(text)
    assert isinstance(circuit, Circuit)
    return gate_counts(circuit)


def _counts(measurement: Measurement) -> GateCounts | None:
    return _counts_in(measurement.answer["qasm"]) if measurement.is_ok else None


def checked_by(bench: Bench, case: Case, result: Path) -> str:
    """The first of the other tools that confirms the result."""
    pair = replace(case, kind="verify", files=(case.files[0], result))
    for name, tool, options in _CHECKS:
        if tool.version(bench.peers):
            found = run_once(
                tool.python(bench.peers), tool.adapter, {"once": True, **options}, pair, bench.caps
            )
            if logged(name, case, found).is_ok:
                return name if found.answer["equivalent"] else f"{_WRONG} by {name}"
    return "nothing"


def _count_row(case: Case, by_tool: ByTool) -> list[str]:
    found = [_counts_in(case.files[0].read_text()), *map(_counts, by_tool.values())]
    least = min(counts.t_count for counts in found if counts)

    def cell(counts: GateCounts | None) -> str:
        if counts is None:
            return "–"
        return f"{f'**{least}**' if counts.t_count == least else counts.t_count} / {counts.two_qubit}"

    return [case.name, *map(cell, found)]


def _summary(results: dict[str, ByTool], effort: str, peer: str) -> list[object]:
    pairs = [(by_tool[effort], by_tool[peer]) for by_tool in results.values()]
    counts = [(a, b) for own, other in pairs if (a := _counts(own)) and (b := _counts(other))]
    signs = [(a.t_count > b.t_count) - (a.t_count < b.t_count) for a, b in counts]
    two_qubit = statistics.geometric_mean([a[1] / b[1] for a, b in counts if a[1] and b[1]] or [1])
    speeds = [
        geometric_mean(filter(None, (speedup(state(own), state(other)) for own, other in pairs)))
        for state in (lambda measurement: measurement, Measurement.when_warm)
    ]
    speed = "{} ({})".format(*speeds) if effort == _FAST else ""
    return [
        f'`"{effort}"`',
        peer,
        ", ".join(str(signs.count(s)) for s in (-1, 0, 1)),
        f"{two_qubit:.2f}",
        speed,
    ]


def report(cases: list[Case], results: dict[str, ByTool], checks: dict[str, list[str]]) -> str:
    tools = list(results[cases[0].name])
    peers = [name for name in tools if name not in _EFFORTS]
    counts = table(["Circuit", "Input", *tools], [_count_row(case, results[case.name]) for case in cases])
    times = table(
        ["Circuit", *tools, "Checked by: fast, thorough"],
        [
            [
                name,
                *((time_cell if tool == _THOROUGH else both_times)(m) for tool, m in by_tool.items()),
                ", ".join(checks[name]),
            ]
            for name, by_tool in results.items()
        ],
    )
    headings = [
        "Effort",
        "Against",
        "T gates: fewer, as many, more",
        "Two-qubit gates ÷ theirs",
        "Their time ÷ ours",
    ]
    summary = table(headings, [_summary(results, effort, peer) for effort in _EFFORTS for peer in peers])
    return f"{summary}\n\n{counts}\n\n{times}"


def main(arguments: list[str]) -> int:
    """The exit status is 1 if `optimize` failed, or another tool refuted a result."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.optimization", description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="of OpenQASM 2 files (default: generated circuits)")
    add("--cases", default="*", help="only these, as in 'gf*'")
    add("--search", type=float, default=30, help="the timeout of the thorough effort (default: 30)")
    add("--cap", type=float, default=60, help="seconds for a peer's call, and for a check (default: 60)")
    add("--repeats", type=int, default=3, help="processes for a short call (default: 3)")
    add("--peers", type=Path, default=CHECKOUT / "benchmarks" / ".peers")
    add(
        "--out", type=Path, default=CHECKOUT / "build" / "benchmarks" / "optimization", help="for the results"
    )
    options = parser.parse_args(arguments)
    options.out.mkdir(parents=True, exist_ok=True)
    cases = [case for case in _cases(options.folder, options.out) if fnmatch(case.name, options.cases)]
    if not cases:
        parser.error(f"no .qasm file in {options.folder} matches {options.cases!r}")
    bench = Bench(Caps(options.cap, _MEMORY), options.peers, options.out, repeats=options.repeats)
    results = bench.measure(bench.tools([PYZX, TZAP, ours(_FAST, effort=_FAST)]), cases)
    searching = replace(bench, caps=Caps(2 * options.search + 10, _MEMORY), repeats=1)
    thorough = ours(_THOROUGH, effort=_THOROUGH, timeout=options.search, once=True)
    for name, by_tool in searching.measure([thorough], cases).items():
        results[name] |= by_tool
    checks: dict[str, list[str]] = {case.name: [] for case in cases}
    for case in cases:
        for effort in _EFFORTS:
            if (measurement := results[case.name][effort]).is_ok:
                (path := options.out.resolve() / f"{case.name}_{effort}.qasm").write_text(
                    measurement.answer["qasm"]
                )
            checks[case.name].append(checked_by(bench, case, path) if measurement.is_ok else _WRONG)
    print(report(cases, results, checks))
    if bench.not_installed:
        print(f"\nNot installed, so not measured: {', '.join(bench.not_installed)}.")
    return int(any(_WRONG in check for listed in checks.values() for check in listed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
