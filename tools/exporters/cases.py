"""An exported file with what it should give, and the JSON in which such cases are kept."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.complex128]

FORMAT_VERSION = 1
# How a file relates to the circuit that the tool was asked to export.
FAITHFUL, DROPS_PHASE, FAULTY = "faithful", "drops a global phase", "faulty"
_DIGITS = 12


def probe_phases(qubit: int) -> tuple[float, float]:
    """The X phase and then the Z phase, in units of π, that take this qubit from 0 to the probe state."""
    return 0.3 + 0.0371 * qubit**0.5, 0.2 + 0.2113 * qubit**0.5


def probe(qubits: int) -> Vector:
    """A product state in general position, on which two matrices agree only by being equal. Qubit 0 is first."""
    state: Vector = np.ones(1, np.complex128)
    for qubit in range(qubits):
        x, z = np.exp(1j * np.pi * np.array(probe_phases(qubit)))
        state = np.outer(state, [(1 + x) / 2, (1 - x) * z / 2]).ravel()
    return state


@dataclass
class Case:
    """A file, and one of `state`, `probabilities` and `refusal`.

    Attributes:
        state: the real and imaginary parts, in turn, of what the file makes of the probe state.
        starts_at_zero: the input is all zeros instead, as for a state preparation.
        probabilities: for each value of the first classical bits.
        refusal: words that the error must contain, where the file cannot be represented.
        parameters: values for the file's symbols.
    """

    name: str
    text: str
    standing: str = FAITHFUL
    state: list[float] = field(default_factory=list)
    starts_at_zero: bool = False
    probabilities: dict[str, float] = field(default_factory=dict)
    refusal: str = ""
    parameters: dict[str, float] = field(default_factory=dict)

    @property
    def vector(self) -> Vector:
        return np.array(self.state).view(np.complex128)


def rounded(number: float) -> float:
    return round(float(number), _DIGITS) + 0.0


@dataclass
class Export:
    """One tool's cases, and its own message for each circuit that it could not export."""

    tool: str
    tool_version: str
    cases: list[Case] = field(default_factory=list)
    not_exported: dict[str, str] = field(default_factory=dict)

    def save(self, folder: Path) -> None:
        """Writes one case to a line, so that a change is easy to review."""
        blank = vars(Case("", ""))
        kept = [
            {key: value for key, value in vars(case).items() if value != blank[key]} for case in self.cases
        ]
        head: dict[str, Any] = {"version": FORMAT_VERSION, **vars(self)}
        del head["cases"]
        lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in kept)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{self.tool}.json").write_text(f'{json.dumps(head)[:-1]}, "cases": [\n{lines}\n]}}\n')


def load_exports(folder: Path) -> list[Export]:
    exports = []
    for path in sorted(folder.glob("*.json")):
        fields = json.loads(path.read_text())
        if fields.pop("version", None) != FORMAT_VERSION:
            raise ValueError(f"{path} is not a survey of version {FORMAT_VERSION}. Export it again.")
        exports.append(Export(**fields | {"cases": [Case(**case) for case in fields["cases"]]}))
    return exports
