"""How large an input may be."""

from dataclasses import dataclass, fields

from pzxsum.arguments import refusal
from pzxsum.errors import InputError
from pzxsum.formats.clock import check_time

_MEASURES = {
    "file_bytes": "bytes",
    "qubits": "qubits or classical bits",
    "gates": "gates once expanded",
    "nesting": "levels of nesting",
    "number_bits": "bits in one number",
}
# A gate counts once more for every so many operands, tested bits or terms of its angles.
_PARTS_PER_GATE = 16


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most that a reader accepts. Past a limit it refuses, and names the limit.

    Attributes:
        file_bytes: the size of a file together with all that it includes.
        qubits: the number of qubits, and also of classical bits.
        gates: the gates after expanding definitions, loops and registers, or a diagram's vertices and edges.
            Each call of a defined gate and each round of a loop also counts as one.
        nesting: the depth of brackets, blocks, gate definitions and includes.
        number_bits: the length of an integer, or of a fraction's numerator or denominator.

    >>> Limits(gates=50_000_000).qubits
    1000000
    """

    file_bytes: int = 1 << 29
    qubits: int = 1_000_000
    gates: int = 10_000_000
    nesting: int = 100
    number_bits: int = 4096

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if type(value) is not int or value < 0:
                raise InputError(f"The limit {field.name} is {value!r}. Give a whole number, 0 or more.")


def checked_limits(limits: Limits | None) -> Limits:
    if not isinstance(limits, Limits | None):
        raise refusal("limits", limits, "a Limits object")
    return limits or Limits()


def require_within(limits: Limits, name: str, amount: int) -> None:
    """Refuses an amount above the limit of that name."""
    if amount > getattr(limits, name):
        raise InputError(
            f"The input has more than {getattr(limits, name):,} {_MEASURES[name]}. "
            f"If that is intended, load it with a higher Limits({name}=...)."
        )


def surcharge(parts: int) -> int:
    """How many extra gates an operation with so many parts counts as."""
    return parts // _PARTS_PER_GATE


class Allowance:
    """The gates that one input has left to spend."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.left = limits.gates

    def require(self, gates: int) -> None:
        """Refuses now what could not be spent later, or when the time is up."""
        check_time()
        if gates > self.left:
            require_within(self.limits, "gates", self.limits.gates - self.left + gates)

    def spend(self, gates: int) -> None:
        self.require(gates)
        self.left -= gates
