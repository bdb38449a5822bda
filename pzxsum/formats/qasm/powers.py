"""`pow` with an exponent that is not whole: each eigenvalue's angle, taken in (-π, π], is multiplied by it."""

from fractions import Fraction
from itertools import takewhile

from pyzx.circuit.gates import Gate

from pzxsum.formats import reals
from pzxsum.formats.eigenbasis import eigenbasis
from pzxsum.formats.limits import Allowance, Limits
from pzxsum.formats.phases import Phase, is_exact
from pzxsum.formats.qasm.expressions import calculate
from pzxsum.formats.qasm.symbols import Value, as_phase, from_phase
from pzxsum.formats.repetition import power
from pzxsum.formats.standard_gates import Controls, shift

# A rounded eigenvalue this close to -1 is taken to be -1, whose angle is π.
_AT_THE_CUT = Fraction(1, 10**12)
_ROTATIONS = frozenset(
    {
        "p",
        "phase",
        "cp",
        "cphase",
        "r",
        "rx",
        "ry",
        "rz",
        "rxx",
        "ryy",
        "rzz",
        "rzx",
        "xx_plus_yy",
        "xx_minus_yy",
    }
)
_FIXED_PHASES = frozenset({"z", "s", "sdg", "t", "tdg"})


def scaled_by_qiskit(name: str, modifiers: list[str], controls: int) -> range:
    """The exponents, counted from the innermost, by which Qiskit multiplies a gate's angle, even past π.

    >>> scaled_by_qiskit("rz", ["pow", "ctrl", "pow", "inv"], 1), scaled_by_qiskit("x", ["pow"], 0)
    (range(0, 2), range(0, 0))
    """
    inner = [*takewhile(("inv", "pow").__contains__, reversed(modifiers))]
    if name in ("p", "phase") and controls == 1:
        return range(len(modifiers) - 1)
    if name in _FIXED_PHASES and "pow" in inner:  # It makes a p gate of them at the first pow.
        return range(inner.index("pow"), len(inner))
    return range(len(inner) if name in _ROTATIONS else 0)


def principal_power(
    gates: list[Gate], held: int, exponent: Value, controls: Controls, allowance: Allowance
) -> list[Gate]:
    """The power, under `controls`, of what the gates do where their control `held` is 1."""
    change, phases = eigenbasis(gates, held, allowance)
    scaled = []
    for state, phase in phases:
        angle = calculate("*", [_principal(phase, allowance.limits), exponent], allowance.limits)
        scaled += shift(controls + state, as_phase(angle))
    return change + scaled + power(change, -1, allowance)


def _principal(phase: Phase, limits: Limits) -> Value:
    if isinstance(phase, Fraction):
        top = 1 if is_exact(phase) else 1 + _AT_THE_CUT
        return reals.Real(Fraction(0), top - (top - phase) % 2, not is_exact(phase))
    angle, turn = from_phase(phase), reals.multiply(2, reals.PI)
    turns = calculate(
        "ceiling", [calculate("/", [calculate("-", [angle, reals.PI], limits), turn], limits)], limits
    )
    return calculate("-", [angle, calculate("*", [turn, turns], limits)], limits)
