"""Plots of a comparison, and of a family of them."""

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pzxsum.arguments import checked_choice
from pzxsum.budget import duration_text
from pzxsum.comparison.row import OK, OVER_BUDGET, REFUSED, SKIPPED, Row, complaint
from pzxsum.comparison.strategies import STRATEGIES
from pzxsum.pictures.canvas import add_legend, literal, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABELS = {
    "seconds": "time (s)",
    "simplify_seconds": "time to simplify (s)",
    "evaluate_seconds": "time to evaluate (s)",
    "peak_memory": "peak memory (bytes)",
    "variables": "variables or spiders left",
    "terms": "terms or edges left",
    "non_clifford": "non-Clifford terms or spiders left",
    "t_count": "T-count",
    "two_qubit": "two-qubit gates",
    "width": "contraction width",
}
_TIMES = ("seconds", "simplify_seconds", "evaluate_seconds")
# A built-in strategy has the same colour in every plot: path sums cool, and PyZX warm.
_COLOURS = dict(
    zip(
        STRATEGIES,
        ("#56b4e9", "#0060a8", "#e6b400", "#d55e00", "#cc79a7", "#8c564b", "#7b52ab", "#009e73"),
        strict=True,
    )
)
_COLOURS |= {
    "input": "#bbbbbb",
    "teleport_reduce": "#e6b400",
    "to_circuit": "#56b4e9",
    "optimize_fast": "#0060a8",
    "optimize_thorough": "#009e73",
}
_OTHER_COLOURS = ("#333333", "#8a9a00", "#00a5b5", "#999999", "#e7298a")
_MARKERS = "osD^v<>p"
_ALERT = "#d62728"


def _colours(rows: Sequence[Row]) -> dict[str, str]:
    others = itertools.cycle(_OTHER_COLOURS)
    return {name: _COLOURS.get(name) or next(others) for name in dict.fromkeys(row.strategy for row in rows)}


def _tidy(axes: "Axes") -> None:
    axes.spines[["top", "right"]].set_visible(False)


def _time_bars(
    axes: "Axes", rows: Sequence[Row], series: dict[str, list[float | None]], colours: list[list[str]]
) -> None:
    times = [time for values in series.values() for time in values if time] or [1.0]
    start, height = 10 ** math.floor(math.log10(min(times) / 1.5)), 0.75 / len(series)
    axes.set(xscale="log", xlim=(start, max(times) * (max(times) / start) ** 0.3), xlabel=_LABELS["seconds"])
    for place, ((name, values), colour) in enumerate(zip(series.items(), colours, strict=True)):
        shift = (place - (len(series) - 1) / 2) * height
        ends = [value or start for value in values]
        bars = axes.barh([y + shift for y in range(len(rows))], ends, height, color=colour, label=name)
        absent = ["" if place or row.status == OK else row.status for row in rows]
        texts = [duration_text(value) if value else text for value, text in zip(values, absent, strict=True)]
        axes.bar_label(bars, texts, padding=3, fontsize=8)
    if len(series) > 1:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(series), frameon=False)


def _count_bars(axes: "Axes", rows: Sequence[Row], measure: str, colours: list[str]) -> None:
    values = [getattr(row, measure) for row in rows]
    bars = axes.barh(range(len(rows)), [value or 0 for value in values], 0.75, color=colours)
    axes.bar_label(bars, ["" if value is None else str(value) for value in values], padding=3, fontsize=8)
    axes.set(xlabel=_LABELS[measure], xlim=(0, 1.2 * max(value or 1 for value in values)))
    axes.locator_params("x", integer=True, nbins=4)


def _counted(rows: Sequence[Row]) -> list[str]:
    measures = ("variables", "non_clifford", "t_count", "two_qubit")
    return [name for name in measures if any(getattr(row, name) is not None for row in rows)]


def plot_rows(rows: Sequence[Row]) -> "Figure":
    counted = _counted(rows)
    is_predicted = any(row.search_seconds is not None for row in rows)
    size = (3.3 if counted else 6.5, 1.0 + len(rows) * (0.55 if is_predicted else 0.3))
    figure, (first, *others) = panels(1 + len(counted), size)
    colours = list(_colours(rows).values())
    if is_predicted:
        series = {
            "measured": [row.evaluate_seconds for row in rows],
            # An estimate of years would squeeze the other bars to nothing.
            "predicted": [None if row.status == REFUSED else row.predicted_seconds for row in rows],
            "search": [row.search_seconds for row in rows],
        }
        _time_bars(first, rows, series, [["#0060a8"], ["#56b4e9"], ["#bbbbbb"]])
    else:
        _time_bars(first, rows, {"time": [row.seconds for row in rows]}, [colours])
    for axes, measure in zip(others, counted, strict=True):
        _count_bars(axes, rows, measure, colours)
    for axes in (first, *others):
        axes.set(ylim=(len(rows) - 0.5, -0.5), yticks=[])
        _tidy(axes)
    names = [literal(row.strategy) + (f" ({complaint(row)})" if complaint(row) else "") for row in rows]
    first.set_yticks(range(len(rows)), names)
    for label, row in zip(first.get_yticklabels(), rows, strict=True):
        label.set_color(_ALERT if complaint(row) else label.get_color())
    return figure


def _scaling_panel(axes: "Axes", rows: Sequence[tuple[float, Row]], measure: str, has_legend: bool) -> None:
    """A row with no reading is a cross on the top edge, so that a line never just ends."""
    keys = []
    colours = _colours([row for _, row in rows])
    for place, (name, colour) in enumerate(colours.items()):
        own = [(size, row, getattr(row, measure)) for size, row in rows if row.strategy == name]
        values = [math.nan if value is None else value for _, _, value in own]
        marker = _MARKERS[place % len(_MARKERS)]
        (line,) = axes.plot(
            [size for size, _, _ in own], values, color=colour, marker=marker, fillstyle="none"
        )
        keys.append((line, literal(name)))
        is_measurable = all(value is not None for _, row, value in own if row.status == OK)
        for size, row, value in own:
            if value is None and is_measurable and row.status != SKIPPED:
                edge = axes.get_xaxis_transform()
                axes.plot(size, 1 - 0.03 * place, "x", color=colour, transform=edge, clip_on=False)
            elif value is not None and row.agrees is False:
                axes.plot(size, value, "o", color=_ALERT, markersize=13, fillstyle="none")
    if statuses := {row.status for _, row in rows} - {OK, SKIPPED}:
        meaning = "over a limit" if statuses <= set(OVER_BUDGET) else "no result"
        keys.append((axes.plot([], [], "x", color="0.3")[0], meaning))
    if any(row.agrees is False for _, row in rows):
        keys.append((axes.plot([], [], "o", color=_ALERT, markersize=10, fillstyle="none")[0], "disagrees"))
    if has_legend:
        add_legend(axes, keys, loc="upper left", bbox_to_anchor=(1, 1), fontsize=9)


def plot_scaling(
    rows: Sequence[tuple[float, Row]], label: str, measures: Sequence[str], ax: "Axes | None"
) -> "Figure":
    measures = measures or ("seconds", "non_clifford")[: 2 if ax is None else 1]
    for measure in measures:
        checked_choice("The measure to plot", measure, _LABELS)
    figure, all_axes = panels(len(measures), (3.6 + 1.8 / len(measures), 3.3), ax)
    sizes = sorted({size for size, _ in rows})
    for axes, measure in zip(all_axes, measures, strict=True):
        if sizes[0] > 0 and sizes[-1] >= 8 * sizes[0]:
            axes.set_xscale("log")
            axes.set_xticks([], minor=True)
        _scaling_panel(axes, rows, measure, axes is all_axes[-1])
        if measure in _TIMES and any(getattr(row, measure) for _, row in rows):
            axes.set_yscale("log")
        else:
            axes.locator_params("y", integer=True)
        axes.margins(y=0.15)
        ticks = sizes[:: 1 + len(sizes) // 9]
        axes.set_xticks(ticks, map(str, ticks))
        axes.set(xlabel=literal(label), ylabel=_LABELS[measure])
        _tidy(axes)
    return figure
