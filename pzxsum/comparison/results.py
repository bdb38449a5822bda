"""What the comparisons return."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pzxsum.comparison.reports.records import csv_text, json_text, record_of, without_infinities
from pzxsum.comparison.reports.tables import Table, table_of
from pzxsum.comparison.row import PROVED, UNPROVED, WRONG, Row
from pzxsum.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class _Shown:
    def _table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()


@dataclass(frozen=True, repr=False)
class Comparison(_Shown):
    """One row for each strategy, evaluator or method. It prints as a table, and `comparison[name]` is a row.

    Attributes:
        reference: The row that the values are checked against: an exact one if there is any, and among
            those the one that most others match. It is not known to be right.
        timeout, max_memory: The limits that each row had.

    >>> print(Comparison((Row("mine", "crashed", note="exit status 3"),)))
    strategy  status
    mine      crashed
    mine: exit status 3
    """

    rows: tuple[Row, ...]
    reference: str | None = None
    input: str | None = None
    output: str | None = None
    timeout: float | None = None
    max_memory: float | None = None

    @property
    def disagreement(self) -> bool:
        """Whether any value differs from the reference, or any circuit from the source."""
        return any(row.agrees is False for row in self.rows)

    def __getitem__(self, strategy: str) -> Row:
        rows = {row.strategy: row for row in self.rows}
        if not isinstance(strategy, str) or strategy not in rows:
            raise InputError(f"No row is named {strategy!r}. Pick one of {', '.join(rows)}, or use .rows.")
        return rows[strategy]

    __iter__ = None  # Else Python would call __getitem__ with 0, 1, 2, …

    def _verdict_on_circuits(self) -> str:
        proved, wrong, unproved = (
            [row.strategy for row in self.rows if row.proof == proof] for proof in (PROVED, WRONG, UNPROVED)
        )
        alarms = [f"WRONG: the source is not the circuit of {', '.join(wrong)}."] if wrong else []
        alarms += [f"UNPROVED: nothing confirms the circuit of {', '.join(unproved)}."] if unproved else []
        subject = "The circuit is" if len(proved) == 1 else f"All {len(proved)} circuits are"
        return " ".join(alarms) or f"{subject} proved equal to the source."

    def _verdict(self) -> str:
        if any(row.proof for row in self.rows):
            return self._verdict_on_circuits()
        if self.disagreement:
            names = ", ".join(row.strategy for row in self.rows if row.agrees is False)
            return f"DISAGREEMENT: the value of {self.reference} is not that of {names}."
        count = sum(row.value is not None for row in self.rows)
        return ("", "There is only one value, so nothing checks it.", f"All {count} values agree.")[
            min(count, 2)
        ]

    def _table(self) -> Table:
        return table_of(self.rows, self._verdict())

    def to_json(self) -> str:
        """JSON text with `version`, `disagreement` and the attributes. Times are seconds, sizes are bytes."""
        return json_text(content_of(self))

    def to_csv(self) -> str:
        """CSV text with a line for each row. Text that a spreadsheet would run gets a leading apostrophe."""
        return csv_text(list(map(record_of, self.rows)))

    def plot(self) -> "Figure":
        """Bar charts of the time and of what is left or returned; for evaluators, of predicted and measured time."""
        from pzxsum.comparison.reports.plots import plot_rows

        return plot_rows(self.rows)


def content_of(comparison: Comparison) -> dict[str, Any]:
    """What its JSON holds."""
    rows = list(map(record_of, comparison.rows))
    return without_infinities(vars(comparison)) | {"disagreement": comparison.disagreement, "rows": rows}


@dataclass(frozen=True, repr=False)
class Scaling(_Shown):
    """The `comparisons` of a family, by size. `label` says what a size counts.

    >>> print(Scaling("qubits", {4: Comparison((Row("mine", "ok", seconds=2.5),))}))
    qubits  strategy  status   time
         4  mine      ok      2.5 s
    """

    label: str
    comparisons: Mapping[float, Comparison]

    @property
    def disagreement(self) -> bool:
        """Whether the values differ at any size."""
        return any(comparison.disagreement for comparison in self.comparisons.values())

    def _sized_rows(self) -> list[tuple[float, Row]]:
        return [(size, row) for size, comparison in self.comparisons.items() for row in comparison.rows]

    def _table(self) -> Table:
        sizes, rows = zip(*self._sized_rows(), strict=True)
        verdicts = [f"At {size}: {c._verdict()}" for size, c in self.comparisons.items() if c.disagreement]
        agreed = "No values disagree." if any(row.agrees for row in rows) else ""
        return table_of(rows, " ".join(verdicts) or agreed, self.label, sizes)

    def to_json(self) -> str:
        """JSON text with `version`, `label`, `disagreement` and `comparisons`, each with its `size`."""
        comparisons = [{"size": size} | content_of(c) for size, c in self.comparisons.items()]
        return json_text({"label": self.label, "disagreement": self.disagreement, "comparisons": comparisons})

    def to_csv(self) -> str:
        """As `Comparison.to_csv`, with `size` as the first column."""
        return csv_text([{"size": size} | record_of(row) for size, row in self._sized_rows()])

    def plot(self, *measures: str, ax: "Axes | None" = None) -> "Figure":
        """A panel for each numeric field of `Row` against size; by default `seconds` and `non_clifford`.

        With `ax`, one measure is drawn on those axes.
        """
        from pzxsum.comparison.reports.plots import plot_scaling

        return plot_scaling(self._sized_rows(), self.label, measures, ax)
