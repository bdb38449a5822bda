"""PyZX's simplification and amplitudes, measured by `pzxsum.compare`."""

from dataclasses import replace
from functools import partial
from typing import Any

import pzxsum
from benchmarks.adapters import amplitude_fields
from benchmarks.cases import Case
from benchmarks.measurement import OK, TIMEOUT, Caps, Measurement, runs_wanted
from pzxsum.comparison import Problem, Row
from pzxsum.comparison.strategies import BUILT_IN


def _rows(case: Case, caps: Caps, strategies: dict[str, Any], output: str | None) -> tuple[Row, ...]:
    return pzxsum.compare(
        case.files[0],
        output,
        input="0" * case.fields["qubits"],
        strategies=strategies,
        timeout=caps.seconds,
        max_memory=caps.memory,
    ).rows


def _measurement(row: Row, caps: Caps) -> Measurement:
    if row.seconds is None:
        return Measurement(row.status, [caps.seconds] if row.status == TIMEOUT else [], note=row.note)
    value = {} if row.value is None else amplitude_fields(complex(row.value))
    return Measurement(OK, [row.seconds], {"non_clifford": row.non_clifford, **value})


def _repeated(case: Case, caps: Caps, strategy: Any, output: str | None) -> Measurement:
    first = _measurement(_rows(case, caps, {"1": strategy}, output)[0], caps)
    if first.is_ok and (more := runs_wanted(first.seconds) - 1):
        rows = _rows(case, caps, {str(run): strategy for run in range(more)}, output)
        first.times += [row.seconds or caps.seconds for row in rows]
    return first


def _closed(name: str, output: str, problem: Problem) -> Any:
    """Given the output, `compare` would go on to evaluate the residual."""
    return BUILT_IN[name](replace(problem, output=output))


def amplitude(case: Case, caps: Caps) -> Measurement:
    """`full_reduce`, then PyZX's contraction."""
    return _repeated(case, caps, "full_reduce", case.fields["output"])


def full_reduce(case: Case, caps: Caps) -> Measurement:
    """Conversion and simplification alone."""
    return _repeated(case, caps, partial(_closed, "full_reduce", case.fields["output"]), None)


def residuals(case: Case, caps: Caps, names: list[str]) -> list[Measurement]:
    strategies = {name: partial(_closed, name, case.fields["output"]) for name in names}
    return [_measurement(row, caps) for row in _rows(case, caps, strategies, None)]
