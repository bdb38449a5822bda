"""OpenQASM with one register and no definitions, for peers whose readers lack some of its gates."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.adapters import NoAnswerError

_GATE = re.compile(r"(\w+)(?:\((.*)\))?\s+(q\[\d+\](?:\s*,\s*q\[\d+\])*)")
_MULTIPLE_OF_PI = re.compile(r"(-?)(?:(\d+)\*)?pi(?:/(\d+))?")
_CCZ = re.compile(r"ccz (q\[\d+\]),\s*(q\[\d+\]),\s*(q\[\d+\]);")
_CCZ_OVER_CLIFFORD_T = (
    r"t \1; t \2; t \3; cx \1,\2; tdg \2; cx \1,\2; "
    r"cx \1,\3; tdg \3; cx \2,\3; t \3; cx \1,\3; tdg \3; cx \2,\3;"
)


class Gate(NamedTuple):
    name: str
    angles: list[float]
    qubits: list[int]


def without_ccz(text: str) -> str:
    return _CCZ.sub(_CCZ_OVER_CLIFFORD_T, text)


def _radians(text: str) -> float:
    if match := _MULTIPLE_OF_PI.fullmatch(text):
        return int(f"{match[1]}{match[2] or 1}") * math.pi / int(match[3] or 1)
    return float(text)


def gates_in(path: str) -> Iterator[Gate]:
    for statement in map(str.strip, Path(path).read_text().split(";")):
        if not statement or statement.startswith(("OPENQASM", "include", "qreg")):
            continue
        if not (match := _GATE.fullmatch(statement)):
            raise NoAnswerError(f"{statement[:40]!r} is not a plain gate on the register q")
        angles = [_radians(match[2])] if match[2] else []
        yield Gate(match[1], angles, [int(index) for index in re.findall(r"\d+", match[3])])
