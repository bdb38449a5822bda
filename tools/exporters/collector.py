"""Gathers a tool's files, and judges each against the tool's own matrix by way of a second reader."""

import inspect
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from tools.exporters.cases import DROPS_PHASE, FAITHFUL, FAULTY, Case, Export, Vector, probe, rounded

# Takes a file, the values of its symbols and an input state, and gives the output state.
Reader: TypeAlias = Callable[[str, Mapping[str, float], Vector], Vector]

# The second set has the special values that exporters spell differently, and one beyond 2π.
ANGLES = {
    "": (0.37, -1.21, 2.53, 0.89, 1.7),
    " at multiples of pi": (math.pi / 2, 9 * math.pi / 4, -math.pi, math.pi / 3, math.pi / 8),
}
# Each measured qubit gives 1 with its own probability, so that no two outcomes are alike.
BIASES = (0.9, 1.3, 1.8, 2.3)
_MOST_CHARACTERS = 150_000


def random_unitary(qubits: int) -> Vector:
    rng, size = np.random.default_rng(qubits), (1 << qubits, 1 << qubits)
    return np.linalg.qr(rng.normal(size=size) + 1j * rng.normal(size=size))[0].astype(np.complex128)


def construct(kind: Any, arguments: Mapping[str, Any], **chosen: Any) -> Any:
    """An instance, for which `arguments` supplies by name whatever is required and not `chosen`."""
    for name, parameter in list(inspect.signature(kind.__init__).parameters.items())[1:]:
        if parameter.default is parameter.empty and parameter.kind.name[:3] != "VAR" and name not in chosen:
            if name not in arguments:
                raise LookupError(f"The survey has no value for the argument {name} of {kind.__name__}.")
            chosen[name] = arguments[name]
    return kind(**chosen)


def outcomes(width: int, rule: Callable[[tuple[int, ...]], str]) -> dict[str, float]:
    """The distribution of `rule(bits)`, where the bits are measured after Ry by each of `BIASES`."""
    totals: defaultdict[str, float] = defaultdict(float)
    for bits in itertools.product((0, 1), repeat=width):
        ones = [math.sin(bias / 2) ** 2 for bias in BIASES]
        totals[rule(bits)] += math.prod(one if bit else 1 - one for one, bit in zip(ones, bits, strict=False))
    return dict(totals)


def bit_string(number: int, width: int) -> str:
    """The low bits of a number, the least significant first."""
    return "".join(str(number >> place & 1) for place in range(width))


class Collector:
    """Each method takes a function that writes a file, and notes it if the tool raises an error instead."""

    def __init__(self, tool: str, version: str, second_reader: Reader) -> None:
        self.export = Export(tool, version)
        self._second_reader = second_reader
        self._seen: set[object] = set()

    def attempt(self, name: str, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in a tool's Rust code is no Exception.
            self.export.not_exported[name] = f"{type(error).__name__}: {error}"[:200]
            return None

    def unitary(
        self,
        name: str,
        write: Callable[[], str],
        matrix: Callable[[], Any],
        *,
        tolerance: float = 1e-7,
        parameters: Mapping[str, float] | None = None,
        may_be_invalid: bool = False,
    ) -> None:
        """`matrix` gives the tool's own, with qubit 0 first, or for a state preparation the state.

        With `may_be_invalid`, a file that the second reader cannot read is one that pzxsum must refuse.
        """
        if (text := self.attempt(name, write)) is None:
            return
        if len(text) > _MOST_CHARACTERS:
            self.export.not_exported[name] = "Left out for its length."
            return
        own = self.attempt(f"{name} (its matrix)", lambda: np.array(matrix(), complex))
        if own is None:
            return
        start = probe(len(own).bit_length() - 1) if own.ndim == 2 else np.eye(1, len(own), dtype=complex)[0]
        meant = own @ start if own.ndim == 2 else own
        key = text, (np.round(meant, 6) + 0).tobytes()
        if key in self._seen:
            return
        self._seen.add(key)
        try:
            written = self._second_reader(text, parameters or {}, start)
        except Exception:
            if may_be_invalid:
                self.export.cases.append(Case(name, text, FAULTY, refusal="line"))
                return
            written = meant  # With no second opinion, pzxsum must give the tool's own matrix, phase and all.
        parts = [rounded(part) for entry in written for part in (entry.real, entry.imag)]
        standing = _standing(meant, written, tolerance)
        self.export.cases.append(
            Case(name, text, standing, parts, own.ndim == 1, parameters=dict(parameters or {}))
        )

    def measured(
        self,
        name: str,
        write: Callable[[], str],
        probabilities: Mapping[str, float],
        written: Mapping[str, float] | None = None,
    ) -> None:
        """`probabilities` are the circuit's. Where the file says something else, `written` are the file's."""
        if (text := self.attempt(name, write)) is not None:
            said = {key: rounded(value) for key, value in (written or probabilities).items() if value > 1e-12}
            is_same = all(abs(said.get(key, 0) - value) < 1e-6 for key, value in probabilities.items())
            self.export.cases.append(Case(name, text, FAITHFUL if is_same else FAULTY, probabilities=said))

    def refused(self, name: str, write: Callable[[], str], words: str) -> None:
        if (text := self.attempt(name, write)) is not None:
            self.export.cases.append(Case(name, text, refusal=words))


def _standing(meant: Vector, written: Vector, tolerance: float) -> str:
    if np.abs(written - meant).max() < tolerance:
        return FAITHFUL
    turn = np.exp(1j * np.angle(np.vdot(meant, written)))
    return DROPS_PHASE if np.abs(written - turn * meant).max() < tolerance else FAULTY
