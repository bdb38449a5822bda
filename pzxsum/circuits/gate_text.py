"""OpenQASM for PyZX's simplest gates, in the names whose matrix is PyZX's own, global phase included."""

import math
from collections.abc import Callable
from fractions import Fraction

from pyzx.circuit.gates import (
    CCZ,
    CNOT,
    CSWAP,
    CZ,
    HAD,
    NOT,
    SWAP,
    SX,
    CPhase,
    Gate,
    S,
    T,
    Tofolli,
    XPhase,
    Z,
    ZPhase,
)
from pyzx.symbolic import Poly

from pzxsum.algebra.angles import is_exact_phase, phase_from_radians, read_phase
from pzxsum.circuits.parameters import radians_text
from pzxsum.errors import InputError, UnsupportedError

# Twice a float's digits, so that an angle read from a file is written back as the same float.
_PI = Fraction(math.pi) + Fraction(math.sin(math.pi))
# Readers work in floats, in which a larger angle would lose digits.
_LARGEST_UNREDUCED = 4
# Added to a number, this changes no float but marks the number as rounded.
ROUNDING_TRACE = "1.0e-300"

_NAMES = {HAD: "h", NOT: "x", Z: "z", CNOT: "cx", CZ: "cz", SWAP: "swap", Tofolli: "ccx", CSWAP: "cswap"}
_PHASE_NAMES = {
    Fraction(1): "z",
    Fraction(1, 2): "s",
    Fraction(3, 2): "sdg",
    Fraction(1, 4): "t",
    Fraction(7, 4): "tdg",
}

WRITABLE_GATES = frozenset({*_NAMES, S, T, ZPhase, CPhase, XPhase, SX, CCZ})


def writable_phase(phase: object) -> Fraction | Poly:
    """A number as `read_phase` gives it, or else a phase that is linear in the inputs of a QASM file."""
    if not isinstance(phase, Poly):
        return read_phase(phase)
    for _, term in phase.terms:
        if term.vars and (len(term.vars) > 1 or term.vars[0][1] != 1 or not radians_text(term.vars[0][0])):
            raise UnsupportedError(f"OpenQASM has no form for the phase {phase}. Pass parameters to bind it.")
    return phase


def angle_text(phase: Fraction | Poly) -> str:
    """A phase of period 2 in radians: a multiple of `pi` if it is exact, and else a float at full precision.

    >>> angle_text(Fraction(-3, 4)), angle_text(phase_from_radians(0.1))
    ('-3*pi/4', '0.1')
    """
    if isinstance(phase, Poly):
        terms = [(read_phase(coefficient), term.vars) for coefficient, term in phase.terms]
        texts = [
            _scaled(scale, radians_text(symbols[0][0])) if symbols else angle_text(scale)
            for scale, symbols in terms
        ]
        return "+".join(texts).replace("+-", "-") or "0"
    if abs(phase) > _LARGEST_UNREDUCED:
        phase %= 2
    if is_exact_phase(phase):
        return _scaled(phase, "pi")
    radians = float(phase * _PI)
    read_back = phase_from_radians(radians)
    if is_exact_phase(read_back):
        # One float alone would be taken for the exact angle beside it.
        rest = float((phase - read_back) * _PI)
        return f"{angle_text(read_back)}+{_real_text(rest) if rest else ROUNDING_TRACE}"
    return _real_text(radians)


def _scaled(scale: Fraction, factor: str | None) -> str:
    numerator, denominator = scale.as_integer_ratio()
    if is_exact_phase(scale):
        multiple = {0: "0", 1: f"{factor}", -1: f"-{factor}"}.get(numerator, f"{numerator}*{factor}")
        return multiple if denominator == 1 else f"{multiple}/{denominator}"
    number = float(scale)
    looks_exact = round(number, 4) == number or any(
        map(is_exact_phase, (read_phase(number), phase_from_radians(number)))
    )
    return (
        f"({_real_text(number)}+{ROUNDING_TRACE})*{factor}"
        if looks_exact
        else f"{_real_text(number)}*{factor}"
    )


def _real_text(number: float) -> str:
    text = repr(number)
    return text if "." in text else text.replace("e", ".0e")  # OpenQASM 2 requires the point.


def qasm_statements(gate: Gate, operand: Callable[[int], str], phase_name: str = "u1") -> list[str]:
    """The statements for one of `WRITABLE_GATES`. OpenQASM 3 needs `p` as its `phase_name`.

    >>> qasm_statements(CPhase(0, 1, Fraction(1, 8)), "q[{}]".format)
    ['cu1(pi/8) q[0], q[1];']
    """
    fields = vars(gate)
    roles = [role for role in ("ctrl1", "ctrl2", "control", "target") if role in fields]
    if len({fields[role] for role in roles}) < len(roles):
        raise InputError(f"The gate {gate} names the same qubit twice. Give it distinct qubits.")
    operands = ", ".join([operand(fields[role]) for role in roles])
    kind = type(gate)
    if kind in _NAMES:
        return [f"{_NAMES[kind]} {operands};"]
    if kind is CCZ:
        statement = f"ccx {operands};"
    else:
        phase = writable_phase(fields["phase"])
        if kind is CPhase:
            return [f"c{phase_name}({angle_text(phase)}) {operands};"]
        name = (
            isinstance(phase, Fraction) and _PHASE_NAMES.get(phase % 2)
        ) or f"{phase_name}({angle_text(phase)})"
        statement = f"{name} {operands};"
        if isinstance(gate, ZPhase):
            return [statement]
        if name == "s":
            return [f"sx {operands};"]
    hadamard = f"h {operand(fields['target'])};"
    return [hadamard, statement, hadamard]
