"""The suites' plots."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from benchmarks.harness.measurement import OURS, Results, best_peer, speedup_over_best
from benchmarks.reports.tables import tools_in
from pzxsum.budget import duration_text

_OUR_COLOUR, _GREY, _LIGHT_GREY = "#0060c0", "#8a8a8a", "#e4e4e4"
_PEER_STYLES = (("#e69f00", "s"), ("#009e73", "^"), ("#cc79a7", "D"), ("#d55e00", "v"), ("#555555", "P"))
_SECONDS = FuncFormatter(lambda seconds, _: f"{seconds * 1000:g} ms" if seconds < 1 else f"{seconds:g} s")


def _canvas(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)
    return figure, axes


def _row_per_case(results: Results, cap: float, label: str) -> tuple[Figure, Axes]:
    figure, axes = _canvas(8.5, 1.5 + 0.27 * len(results))
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(_SECONDS)
    axes.xaxis.set_minor_locator(NullLocator())
    fastest = min(cap, *(m.seconds for by_tool in results.values() for m in by_tool.values()))
    axes.set(xlim=(min(fastest / 2, cap / 20), cap * 1.3), ylim=(len(results) - 0.4, -0.6), xlabel=label)
    axes.set_yticks(range(len(results)), list(results), fontsize=9)
    axes.axvline(cap, color=_GREY, linestyle=":", linewidth=1)
    return figure, axes


def _styles(tools: Sequence[str]) -> dict[str, tuple[str, str]]:
    peers = [tool for tool in tools if tool != OURS]
    return {OURS: (_OUR_COLOUR, "o"), **dict(zip(peers, _PEER_STYLES, strict=False))}


def times(results: Results, cap: float) -> Figure:
    figure, axes = _row_per_case(
        results, cap, f"first call in a new process (no mark: none within {cap:g} s)"
    )
    axes.grid(color=_LIGHT_GREY)
    tools = tools_in(results)
    for tool in tools:
        colour, marker = _styles(tools)[tool]
        seconds = [by_tool[tool].seconds if tool in by_tool else math.inf for by_tool in results.values()]
        size, layer = (8, 3) if tool == OURS else (6, 2)
        axes.plot(
            seconds, range(len(results)), marker, color=colour, markersize=size, label=tool, zorder=layer
        )
    figure.legend(loc="outside upper center", ncols=len(tools), frameon=False)
    return figure


def headline(results: Results, cap: float) -> Figure:
    """pzxsum against whichever peer is fastest on each case."""
    figure, axes = _row_per_case(results, cap, "one amplitude, as the first call in a new process")
    axes.grid(axis="x", color=_LIGHT_GREY)
    for row, by_tool in enumerate(results.values()):
        peer = best_peer(by_tool)
        ours, theirs = by_tool[OURS].seconds, by_tool[peer].seconds if peer else math.inf
        axes.plot([min(ours, cap), min(theirs, cap)], [row, row], color="#c4c4c4", linewidth=2, zorder=1)
        for seconds, colour in ((theirs, _GREY), (ours, _OUR_COLOUR)):
            axes.plot(min(seconds, cap), row, "o" if seconds <= cap else ">", color=colour, markersize=7)
        if ours > cap:
            remark = f"only {peer} finishes" if theirs <= cap else "none finishes"
        elif theirs > cap:
            remark = "no peer finishes"
        elif theirs >= ours:
            remark = f"{speedup_over_best(by_tool)} as fast as {peer}"
        else:
            remark = f"{peer} is {ours / theirs:.1f}× as fast"
        axes.text(1.015, row, remark, transform=axes.get_yaxis_transform(), va="center", fontsize=9)
    peers = ", ".join(tool for tool in tools_in(results) if tool != OURS)
    axes.plot([], [], "o", color=_OUR_COLOUR, label=OURS)
    axes.plot([], [], "o", color=_GREY, label=f"the fastest of {peers}")
    axes.plot([], [], ">", color=_GREY, label=f"over {duration_text(cap)}")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


def scaling(seconds_by_qubits: Mapping[int, float]) -> Figure:
    figure, axes = _canvas(5.5, 3.8)
    qubits, seconds = list(seconds_by_qubits), list(seconds_by_qubits.values())
    axes.loglog(qubits, seconds, "o-", color=_OUR_COLOUR, label=OURS)
    axes.loglog(qubits, [seconds[0] * n / qubits[0] for n in qubits], ":", color=_GREY, label="linear growth")
    axes.set_xticks(qubits, [f"{n:,}" for n in qubits])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(_SECONDS)
    axes.set(
        xlabel="qubits (about 115 gates per qubit, 10 of them CCZ)", ylabel="first call in a new process"
    )
    axes.legend(frameon=False)
    return figure


def estimates(pairs: Mapping[str, Sequence[tuple[float, float]]]) -> Figure:
    """Each method's (estimated, measured) seconds."""
    figure, axes = _canvas(5.5, 5)
    ends = [1e-3, 2 * max([1.0, *(max(pair) for points in pairs.values() for pair in points)])]
    axes.fill_between(ends, [end / 10 for end in ends], [end * 10 for end in ends], color="#f0f0f0")
    axes.loglog(ends, ends, ":", color=_GREY)
    for method, points in pairs.items():
        colour, marker = _styles(list(pairs))[method]
        axes.plot(
            [x for x, _ in points],
            [y for _, y in points],
            marker,
            color=colour,
            label="auto" if method == OURS else method,
        )
    axes.set(xlim=ends, ylim=ends, xlabel="plan's estimate of the evaluation")
    axes.set_ylabel("measured, with rewriting and planning")
    axes.set_title("The band is a factor of 10 either way", fontsize=10)
    axes.xaxis.set_major_formatter(_SECONDS)
    axes.yaxis.set_major_formatter(_SECONDS)
    axes.legend(frameon=False, loc="lower right")
    return figure
