"""PyZX's gates check none of their arguments, and checking each gate beforehand would slow every call."""

from collections.abc import Iterator
from contextlib import contextmanager

from pyzx.circuit import Circuit

from pzxsum.arguments import is_whole, refusal

_NUMBERS = ("target", "control", "ctrl1", "ctrl2", "label", "result_bit")


@contextmanager
def naming_malformed_gates(circuit: Circuit) -> Iterator[None]:
    """Puts an `InputError` in place of Python's own, if a gate holds a value of the wrong type."""
    try:
        yield
    except (TypeError, AttributeError):
        for position, gate in enumerate(circuit.gates):
            for field, value in getattr(gate, "__dict__", {}).items():
                place = f"Gate {position} ({type(gate).__name__}): its {field}"
                if field in _NUMBERS and not (is_whole(value) or (value is None and field == "result_bit")):
                    raise refusal(place, value, "a whole number") from None
                if field == "targets" and not all(map(is_whole, value)):
                    raise refusal(place, value, "whole numbers") from None
                if field == "result_symbol" and not isinstance(value, str | None):
                    raise refusal(place, value, "a name such as 'c[0]'") from None
        raise
