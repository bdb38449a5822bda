"""Rows as a table for people: plain text and HTML."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pzxsum.algebra.numbers import scalar_text
from pzxsum.algebra.scalar import Scalar, to_float
from pzxsum.budget import duration_text, size_text
from pzxsum.comparison.row import PROVED, Row, complaint, fields_of

_ABSENT = "-"
_ALERT_STYLE = "color:#d62728;font-weight:bold"


def _value_text(value: Scalar) -> str:
    """Exact values are rounded too, so that equal ones look equal."""
    if value and abs(value.log2_abs) > 1000:
        return scalar_text.float_text(*to_float(value), scalar_text.PLAIN)
    number = complex(value)
    real, imag = (part if abs(part) > 1e-9 * abs(number) else 0.0 for part in (number.real, number.imag))
    if not imag:
        return f"{real:.4g}"
    return f"{real:.4g}{imag:+.4g}i" if real else f"{imag:.4g}i"


# A field of `Row`, its heading, how to write it, and whether it is a number.
_COLUMNS: tuple[tuple[str, str, Callable[[Any], str], bool], ...] = (
    ("strategy", "strategy", str, False),
    ("status", "status", str, False),
    ("seconds", "time", duration_text, True),
    ("simplify_seconds", "simplify", duration_text, True),
    ("search_seconds", "search", duration_text, True),
    ("evaluate_seconds", "evaluate", duration_text, True),
    ("predicted_seconds", "predicted", duration_text, True),
    ("work", "work", "{:.2g}".format, True),
    ("peak_memory", "memory", lambda size: size_text(size) if size >= 1e6 else "<1 MB", True),
    ("kind", "left", str, False),
    ("variables", "vars", str, True),
    ("terms", "terms", str, True),
    ("non_clifford", "non-Cl.", str, True),
    ("t_count", "T-count", str, True),
    ("two_qubit", "two-qubit", str, True),
    ("gates", "gates", str, True),
    ("width", "width", str, True),
    ("evaluator", "by", str, False),
    ("value", "value", _value_text, False),
    ("agrees", "agrees", lambda agrees: "yes" if agrees else "NO", False),
    ("proof", "proof", lambda proof: proof if proof == PROVED else proof.upper(), False),
)


def printable(text: str) -> str:
    """One line, with nothing that a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in " ".join(text.split()))


@dataclass(frozen=True)
class Table:
    headings: list[str]
    cells: list[list[str]]
    is_numeric: list[bool]
    alerts: list[bool]  # For each row.
    notes: list[str]
    verdict: str

    def text(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.headings, *self.cells, strict=True)]
        pads = [str.rjust if is_numeric else str.ljust for is_numeric in self.is_numeric]
        lines = [
            "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)).rstrip()
            for row in (self.headings, *self.cells)
        ]
        return "\n".join(filter(None, [*lines, *self.notes, self.verdict]))

    def html(self) -> str:
        def line(tag: str, cells: list[str], alert: bool) -> str:
            sides = ("right" if is_numeric else "left" for is_numeric in self.is_numeric)
            inner = "".join(
                f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
                for side, cell in zip(sides, cells, strict=True)
            )
            return f'<tr style="{_ALERT_STYLE}">{inner}</tr>' if alert else f"<tr>{inner}</tr>"

        body = "".join(line("td", cells, alert) for cells, alert in zip(self.cells, self.alerts, strict=True))
        notes = "".join(f"<div><small>{html.escape(note)}</small></div>" for note in self.notes)
        verdict = f'<p style="{_ALERT_STYLE if any(self.alerts) else ""}">{html.escape(self.verdict)}</p>'
        # The two classes keep MathJax from reading dollar signs in users' names.
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
            '<table style="white-space:nowrap;table-layout:auto;margin-left:0">'
            f"<thead>{line('th', self.headings, False)}</thead><tbody>{body}</tbody></table>"
            f"{notes}{verdict if self.verdict else ''}</div>"
        )


def table_of(
    rows: Sequence[Row], verdict: str, label: str | None = None, sizes: Sequence[float] = ()
) -> Table:
    """Columns that no row fills are left out. With a `label`, each row starts with its size."""
    filled = {name for row in rows for name, value in fields_of(row).items() if value is not None}
    if "evaluate_seconds" not in filled:
        filled.discard("simplify_seconds")  # It is the whole time.
    if "proof" in filled:
        filled -= {"agrees", "kind"}  # It says the same, and every row has a circuit.
    columns = [column for column in _COLUMNS if column[0] in filled]
    headings, is_numeric = [column[1] for column in columns], [column[3] for column in columns]
    cells = [
        [
            _ABSENT if getattr(row, name) is None else printable(write(getattr(row, name)))
            for name, _, write, _ in columns
        ]
        for row in rows
    ]
    names = [row.strategy for row in rows]
    if label is not None:
        headings, is_numeric = [printable(label), *headings], [True, *is_numeric]
        cells = [[str(size), *row] for size, row in zip(sizes, cells, strict=True)]
        names = [f"{name} at {size}" for name, size in zip(names, sizes, strict=True)]
    notes = [printable(f"{name}: {row.note}") for name, row in zip(names, rows, strict=True) if row.note]
    return Table(
        headings, cells, is_numeric, [bool(complaint(row)) for row in rows], notes, printable(verdict)
    )
