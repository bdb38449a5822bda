"""The check of each answer against the known one, or else against the other tools'."""

import math
from collections import Counter

from benchmarks.adapters import Fields
from benchmarks.cases.folders import Case
from benchmarks.harness.measurement import DISPUTED, WRONG, ByTool

_VALUES = {"amplitude", "probability", "equivalent", "counts", "expectation"}
_RELATIVE_TOLERANCE = 1e-6
_ROUNDED_ZERO = 1e-9  # Times the typical size of a value.
_STANDARD_ERRORS = 6


def _modulus(answer: Fields) -> float:
    return abs(complex(*answer["amplitude"])) if "amplitude" in answer else math.sqrt(answer["probability"])


def _is_close(a: complex, b: complex, typical: float) -> bool:
    return abs(a - b) <= _RELATIVE_TOLERANCE * max(abs(a), abs(b)) + _ROUNDED_ZERO * typical


def _parity_means(counts: dict[str, int]) -> list[float]:
    """Of each bit, and of each two neighbours."""
    totals: Counter[tuple[int, int]] = Counter()
    for outcome, count in counts.items():
        for start in range(len(outcome)):
            for length in (1, 2):
                totals[start, length] += count * (outcome[start : start + length].count("1") % 2)
    return [total / sum(counts.values()) for total in totals.values()]


def _samples_agree(a: dict[str, int], b: dict[str, int]) -> bool:
    spread = math.sqrt((1 / sum(a.values()) + 1 / sum(b.values())) / 4)
    means = zip(_parity_means(a), _parity_means(b), strict=True)
    return all(abs(x - y) <= _STANDARD_ERRORS * spread for x, y in means)


def _is_number(answer: Fields) -> bool:
    """NaN and infinity are saved as None."""
    return None not in (
        *answer.get("amplitude", ()),
        answer.get("probability", 0),
        answer.get("expectation", 0),
    )


def _agree(case: Case, a: Fields, b: Fields) -> bool:
    if case.kind == "verify":
        return bool(a["equivalent"] == b["equivalent"])
    if case.kind == "sample":
        return _samples_agree(a["counts"], b["counts"])
    if case.kind == "expectation":
        return _is_close(a["expectation"], b["expectation"], 1)
    typical = 2 ** (-case.fields["qubits"] / 2)
    if "amplitude" in a and "amplitude" in b:
        return _is_close(complex(*a["amplitude"]), complex(*b["amplitude"]), typical)
    return _is_close(_modulus(a), _modulus(b), typical)


def is_known(case: Case) -> bool:
    return any(case.fields.get(name) is not None for name in ("amplitude", "probability", "equivalent"))


def answers(by_tool: ByTool) -> dict[str, Fields]:
    return {name: m.answer for name, m in by_tool.items() if m.is_ok and m.answer.keys() & _VALUES}


def check(case: Case, by_tool: ByTool) -> None:
    """Changes the status of wrong answers. Without a known answer a majority decides, or none does."""
    for name, answer in answers(by_tool).items():
        if not _is_number(answer):
            by_tool[name].status, by_tool[name].note = WRONG, "not a number"
    given = answers(by_tool)
    known = {name: value for name, value in case.fields.items() if value is not None}
    support = {name: sum(_agree(case, a, b) for b in given.values()) for name, a in given.items()}
    has_majority = 2 * max(support.values(), default=0) > len(given)
    for name, answer in given.items():
        if is_known(case):
            if not _agree(case, answer, known):
                by_tool[name].status = WRONG
        elif 2 * support[name] <= len(given):
            by_tool[name].status = WRONG if has_majority else DISPUTED
