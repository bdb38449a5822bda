"""Figures that belong to the caller alone: pyplot and its global state know nothing of them."""

import io
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from pzxsum.errors import InputError, PzxsumError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise PzxsumError(
            "Pictures need matplotlib, which is not installed. "
            "Install pzxsum's 'matplotlib' extra, or run: pip install matplotlib"
        ) from error


@cache
def _figure_class() -> type["Figure"]:
    from matplotlib.figure import Figure

    class NotebookFigure(Figure):
        """Jupyter shows a plain figure only after pyplot has been used."""

        def _repr_png_(self) -> bytes:
            image = io.BytesIO()
            self.savefig(image, format="png")
            return image.getvalue()

    return NotebookFigure


def panels(count: int, size: tuple[float, float], ax: Any = None) -> tuple["Figure", list["Axes"]]:
    """A new figure with so many axes of this size side by side, or the caller's one `ax` and its figure."""
    require_matplotlib()
    from matplotlib.axes import Axes

    if ax is None:
        figure = _figure_class()(figsize=(count * size[0], size[1]), layout="constrained")
        return figure, list(figure.subplots(1, count, squeeze=False)[0])
    if not isinstance(ax, Axes):
        raise InputError(f"ax is a {type(ax).__name__}. Give one matplotlib Axes, or None for a new figure.")
    if count != 1:
        raise InputError(f"ax has room for one panel, not {count}. Ask for one measure, or drop ax.")
    root: Any = ax.figure.figure
    return root, [ax]


def add_legend(axes: "Axes", keys: Sequence[tuple[Any, str]], **options: Any) -> None:
    """The labels are set afterwards, because matplotlib before 3.10 drops one that starts with `_`."""
    legend = axes.legend([handle for handle, _ in keys], [""] * len(keys), frameon=False, **options)
    for text, (_, label) in zip(legend.get_texts(), keys, strict=True):
        text.set_text(label)


def literal(text: str) -> str:
    """A user's text as a label: matplotlib would read dollar signs as mathematics."""
    return " ".join(text.split()).replace("$", r"\$")
