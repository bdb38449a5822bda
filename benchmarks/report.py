"""A suite's findings, as Markdown and as JSON."""

import json
import platform
import re
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import psutil

from benchmarks import agreement
from benchmarks.bench import Bench
from benchmarks.cases import Case
from benchmarks.measurement import (
    DISPUTED,
    FAILED,
    OURS,
    TIMEOUT,
    WRONG,
    ByTool,
    Measurement,
    Ratio,
    Results,
    speedup_over_best,
)
from pzxsum.budget import core_count, duration_text, size_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MET, MISSED, OPEN = "met", "**missed**", "not decided"
_LEGEND = (
    "A dash is no answer within the cap. A time under 1 s is the median of 3 runs, and under 0.2 s of 5."
)


@dataclass(frozen=True)
class Target:
    goal: str
    measured: str
    outcome: str


def target(goal: str, measured: str, is_met: bool) -> Target:
    return Target(goal, measured, MET if is_met else MISSED)


def at_least(goal: str, ratio: Ratio | None, least: float, where: str = "") -> Target:
    if ratio is None:
        return Target(goal, "not measured", OPEN)
    outcome = MET if ratio.value >= least else OPEN if ratio.is_lower_bound else MISSED
    return Target(goal, f"{ratio} {where}".strip(), outcome)


def each_at_least(goal: str, ratios: Mapping[str, Ratio | None], least: float) -> Target:
    """Names the worst case, and any others that fall short."""
    known = {name: ratio for name, ratio in ratios.items() if ratio is not None}
    if not known:
        return at_least(goal, None, least)
    short = [name for name, ratio in known.items() if ratio.value < least and not ratio.is_lower_bound]
    worst, *others = sorted(short or known, key=lambda name: known[name].value)
    more = "".join(f"; {known[name]} on {name}" for name in others if name in short)
    among = f", the least of {len(known)}" if len(known) > 1 else ""
    return at_least(goal, known[worst], least, f"on {worst}{more or among}")


def peak_below(goal: str, ours: Iterable[Measurement], limit: float) -> Target:
    peak = max((m.peak_memory for m in ours if m.peak_memory), default=None)
    return at_least(goal, None, 1) if peak is None else target(goal, size_text(peak), peak < limit)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def time_cell(measurement: Measurement) -> str:
    if measurement.is_ok:
        return duration_text(measurement.seconds) + r"\*" * (measurement.note == agreement.NOT_A_NUMBER)
    return "–" if measurement.status == TIMEOUT else measurement.status


def tools_in(results: Results) -> list[str]:
    return list(dict.fromkeys(name for by_tool in results.values() for name in by_tool))


def checked_by(case: Case, by_tool: ByTool, tool: str = OURS) -> str:
    given = agreement.answers(by_tool)
    if tool not in given:
        return ""
    return (
        "known answer" if agreement.is_known(case) else ", ".join(sorted(given.keys() - {tool})) or "nothing"
    )


def race_table(cases: Sequence[Case], results: Results) -> str:
    """Each tool's time on each case, with the fastest in bold."""
    tools, rows = tools_in(results), []
    for case in cases:
        by_tool = results[case.name]
        fastest = min(m.seconds for m in by_tool.values())
        cells = {
            name: f"**{time_cell(m)}**" if m.is_ok and m.seconds == fastest else time_cell(m)
            for name, m in by_tool.items()
        }
        lead = speedup_over_best(by_tool) or ""
        rows.append([case.name, *(cells.get(name, "") for name in tools), lead, checked_by(case, by_tool)])
    return table(["Case", *tools, "Best peer ÷ pzxsum", "Checked against"], rows)


@dataclass
class Report:
    """`ours` names the tools whose wrong answers or failures are faults of pzxsum."""

    title: str
    results: Results
    tables: list[str]
    targets: list[Target]
    figures: dict[str, "Figure"] = field(default_factory=dict)
    ours: Sequence[str] = (OURS,)
    legend: str = _LEGEND

    def troubles(self, tools: Iterable[str]) -> list[str]:
        return [
            f"{tool} on {case}: {m.status}{f' ({m.note})' if m.note else ''}."
            for tool in tools
            for case, by_tool in self.results.items()
            if (m := by_tool.get(tool)) and m.status in (WRONG, DISPUTED, FAILED)
        ]


def _machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"{processor[1] if processor else platform.machine()}, {core_count()} cores, "
        f"{size_text(psutil.virtual_memory().total)}, Python {platform.python_version()}"
    )


def markdown(report: Report, bench: Bench, command: str) -> str:
    versions = ", ".join(f"{package} {version}" for package, version in bench.versions.items())
    caps = f"{bench.caps.seconds:g} s and {size_text(bench.caps.memory)}"
    notes = [report.legend]
    if any(m.note == agreement.NOT_A_NUMBER for by_tool in report.results.values() for m in by_tool.values()):
        notes.append(rf"\* QuiZX overflows: {agreement.NOT_A_NUMBER}.")
    if bench.not_installed:
        notes.append(f"Not installed, so not measured: {', '.join(bench.not_installed)}.")
    targets = [(each.goal, each.measured, each.outcome) for each in report.targets]
    blocks = [
        f"## {report.title}",
        f"    {command}",
        f"{_machine()}; {versions}. Each run is capped at {caps}.",
        *report.tables,
        " ".join(notes).strip(),
        "\n".join(f"- {trouble}" for trouble in report.troubles(tools_in(report.results))),
        table(["Target", "Measured", "Outcome"], targets) if targets else "",
        *(f"![{report.title}](images/{name}.png)" for name in list(report.figures)[:1]),
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def json_text(report: Report, bench: Bench, command: str) -> str:
    results = {
        case: {tool: asdict(m) | {"seconds": m.seconds if m.is_ok else None} for tool, m in by_tool.items()}
        for case, by_tool in report.results.items()
    }
    document = {
        "command": command,
        "date": time.strftime("%Y-%m-%d %H:%M"),
        "machine": _machine(),
        "versions": bench.versions,
        "caps": asdict(bench.caps),
        "targets": [asdict(each) | {"outcome": each.outcome.strip("*")} for each in report.targets],
        "results": results,
    }
    # Strict JSON has neither infinity nor NaN.
    return json.dumps(json.loads(json.dumps(document), parse_constant=lambda _: None), indent=1) + "\n"
