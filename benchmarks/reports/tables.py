"""A suite's findings, as Markdown."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from benchmarks.cases.folders import Case
from benchmarks.harness import agreement
from benchmarks.harness.measurement import (
    DISPUTED,
    FAILED,
    OURS,
    TIMEOUT,
    WRONG,
    ByTool,
    Measurement,
    Results,
    geometric_mean,
    speedup_over_best,
    when_warm,
)
from benchmarks.harness.record import Record
from pzxsum.budget import duration_text, size_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEGEND = "A cell is the first call in a new process, and in brackets the second. A dash is no answer within the cap."


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def time_cell(measurement: Measurement) -> str:
    if measurement.is_ok:
        return duration_text(measurement.seconds) + r"\*" * ("overflowed" in measurement.answer)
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


def both_times(measurement: Measurement, *, is_bold: bool = False) -> str:
    first = f"**{time_cell(measurement)}**" if is_bold else time_cell(measurement)
    has_warm = measurement.is_ok and measurement.warm_times
    return f"{first} ({duration_text(measurement.when_warm().seconds)})" if has_warm else first


def race_table(record: Record) -> str:
    """Each tool's times on each case, with the fastest first call in bold."""
    tools, rows = tools_in(record.results), []
    for case, by_tool in record.results.items():
        fastest = min(m.seconds for m in by_tool.values())
        cells = {name: both_times(m, is_bold=m.is_ok and m.seconds == fastest) for name, m in by_tool.items()}
        lead = speedup_over_best(by_tool)
        leads = f"{lead} ({speedup_over_best(when_warm(by_tool))})" if lead else ""
        rows.append(
            [case, *(cells.get(name, "") for name in tools), leads, checked_by(record.case(case), by_tool)]
        )
    return table(["Case", *tools, "Best peer ÷ pzxsum", "Checked against"], rows)


def summary_table(groups: Mapping[str, Results]) -> str:
    """For each group of cases, how many times as fast as the best peer pzxsum is."""
    rows = []
    for label, results in groups.items():
        first = {case: ratio for case, by_tool in results.items() if (ratio := speedup_over_best(by_tool))}
        if first:
            warm = geometric_mean(
                filter(None, (speedup_over_best(when_warm(results[case])) for case in first))
            )
            worst = min(first, key=lambda case: first[case].value)
            ahead = f"{sum(ratio.value > 1 for ratio in first.values())} of {len(results)}"
            rows.append([label, ahead, geometric_mean(first.values()), warm, f"{first[worst]} on {worst}"])
    headings = ["Cases", "pzxsum ahead", "Geometric mean, first call", "Second call", "Least, first call"]
    return table(headings, rows) if rows else ""


@dataclass
class Report:
    """`ours` names the tools whose wrong answers or failures are faults of pzxsum."""

    title: str
    blocks: list[str]
    figures: dict[str, "Figure"] = field(default_factory=dict)
    ours: Sequence[str] = (OURS,)
    legend: str = _LEGEND


def troubles(results: Results, tools: Iterable[str]) -> list[str]:
    return [
        f"{tool} on {case}: {m.status}{f' ({m.note})' if m.note else ''}."
        for tool in tools
        for case, by_tool in results.items()
        if (m := by_tool.get(tool)) and m.status in (WRONG, DISPUTED, FAILED)
    ]


def markdown(report: Report, record: Record) -> str:
    versions = ", ".join(f"{package} {version}" for package, version in record.versions.items())
    caps = f"{record.caps.seconds:g} s and {size_text(record.caps.memory)}"
    notes = [report.legend]
    if any("overflowed" in m.answer for by_tool in record.results.values() for m in by_tool.values()):
        notes.append(r"\* QuiZX overflows and returns NaN; its time is counted all the same.")
    if record.not_installed:
        notes.append(f"Not installed, so not measured: {', '.join(record.not_installed)}.")
    blocks = [
        f"## {report.title}",
        "\n".join(f"    {command}" for command in record.commands),
        f"{record.machine}; {versions}. Each call is capped at {caps}.",
        *report.blocks,
        " ".join(notes).strip(),
        "\n".join(f"- {trouble}" for trouble in troubles(record.results, tools_in(record.results))),
        *(f"![{report.title}](images/{name}.png)" for name in list(report.figures)[:1]),
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"
