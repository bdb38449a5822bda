"""Rows as data for programs: JSON and CSV."""

import csv
import io
import json
import math
import numbers
from collections.abc import Sequence
from typing import Any

from pzxsum.algebra.scalar import Scalar
from pzxsum.comparison.row import Row, fields_of

FORMAT_VERSION = 1

_FORMULA_STARTS = ("=", "+", "-", "@")
_MAX_LOG2_FLOAT = 1023


def _value_fields(value: Scalar | None) -> dict[str, Any]:
    """`value` and `value_log2_abs` hold what a float cannot."""
    number = None if value is None or value.log2_abs > _MAX_LOG2_FLOAT else complex(value)
    return {
        "value": None if value is None else str(value),
        "value_real": None if number is None else number.real,
        "value_imag": None if number is None else number.imag,
        "value_log2_abs": value.log2_abs if value else None,
        "value_is_exact": None if value is None else value.is_exact,
    }


def without_infinities(fields: dict[str, Any]) -> dict[str, Any]:
    """An infinite estimate or limit is None, because JSON has no such number."""
    return {name: None if value == math.inf else value for name, value in fields.items()}


def record_of(row: Row) -> dict[str, Any]:
    """A flat record. Programs may read CSV by position, so no field ever moves."""
    fields = fields_of(row)
    later = {name: fields.pop(name) for name in list(fields)[list(fields).index("note") + 1 :]}
    return without_infinities(fields | _value_fields(row.value) | later)


def json_text(content: dict[str, Any]) -> str:
    return json.dumps(
        {"version": FORMAT_VERSION, **content}, indent=2, allow_nan=False, default=_plain_number
    )


def _plain_number(value: numbers.Real) -> float:
    return int(value) if isinstance(value, numbers.Integral) else float(value)


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    is_risky = isinstance(cell, str) and (cell.lstrip().startswith(_FORMULA_STARTS) or cell[:1].isspace())
    return f"'{cell}" if is_risky else cell


def csv_text(records: Sequence[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(records[0])
    writer.writerows(map(_inert, record.values()) for record in records)
    return text.getvalue()
