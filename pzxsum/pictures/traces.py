"""A rewriting run as a curve."""

from typing import TYPE_CHECKING

from pzxsum.errors import InputError
from pzxsum.pictures.canvas import add_legend, literal, panels
from pzxsum.rewriting.tracing import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_MARKED_STEPS = 150


def plot_trace(trace: Trace, *, ax: "Axes | None" = None) -> "Figure":
    """The number of variables left after each step, with a dot in the colour of each step's rule.

    >>> import pzxsum
    >>> run = pzxsum.trace(pzxsum.PathSum.h() @ pzxsum.PathSum.h(), "confluent")
    >>> plot_trace(run).axes[0].lines[0].get_ydata().tolist()
    [5, 4, 3, 2, 1]
    """
    if not isinstance(trace, Trace):
        raise InputError(f"Expected a Trace, got a {type(trace).__name__}. Make one with trace().")
    figure, (axes,) = panels(1, (6.0, 3.2), ax)
    left = [len(trace.start.variables), *(step.variables_left for step in trace)]
    axes.plot(left, color="0.6", linewidth=1)
    steps: dict[str, list[int]] = {}
    for count, step in enumerate(trace, 1):
        steps.setdefault(step.rule.name, []).append(count)
    size = 5 if len(trace) <= _MAX_MARKED_STEPS else 2
    dots = [axes.plot(at, [left[count] for count in at], "o", markersize=size)[0] for at in steps.values()]
    if dots:
        labels = [f"{literal(name)} ({len(at)})" for name, at in steps.items()]
        add_legend(axes, list(zip(dots, labels, strict=True)), markerscale=5 / size)
    axes.set(xlabel="step", ylabel="variables left", ylim=(-0.03 * max(*left, 1), None))
    axes.locator_params(integer=True)
    axes.spines[["top", "right"]].set_visible(False)
    return figure
