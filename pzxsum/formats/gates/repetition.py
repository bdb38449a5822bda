"""Whole powers of gate sequences."""

from fractions import Fraction

from pyzx.circuit.gates import CCZ, CZ, NOT, CPhase, Gate, Z, ZPhase
from pyzx.symbolic import Poly

from pzxsum.circuits.gates import GlobalPhase, MultiControlledPhase
from pzxsum.errors import InputError
from pzxsum.formats.angles.phases import derived, is_exact
from pzxsum.formats.clock import timed
from pzxsum.formats.gates.standard import shift
from pzxsum.formats.limits import Allowance

_MOST_BITS_LOST = 32


def power(gates: list[Gate], exponent: int, allowance: Allowance) -> list[Gate]:
    """The gates repeated, or their inverse for a negative exponent. Phase gates are scaled instead.

    >>> from pzxsum.formats import Limits
    >>> power([ZPhase(0, Fraction(1, 2**41))], -(2**40), Allowance(Limits()))
    [S*(0)]
    """
    if exponent == 1:
        return gates
    if exponent == 0:
        return []
    scaled = [_scaled(gate, exponent) for gate in timed(gates)]
    if None not in scaled:
        return [gate for part in scaled for gate in part or ()]
    allowance.spend(len(gates) * (abs(exponent) - 1))
    once = gates
    if exponent < 0:
        # PyZX would negate the phase of an X or a Z, which then compares unequal to a fresh one.
        once = [gate if type(gate) in (NOT, Z) else gate.to_adjoint() for gate in timed(reversed(gates))]
    return once if exponent == -1 else [gate.copy() for _ in range(abs(exponent)) for gate in timed(once)]


def _scaled(gate: Gate, exponent: int) -> list[Gate] | None:
    if type(gate) in (CZ, CCZ):
        return [gate] * (exponent % 2)
    if isinstance(gate, MultiControlledPhase):
        controls = tuple(zip(gate.qubits, gate.values, strict=True))
    elif isinstance(gate, CPhase):
        controls = ((gate.control, 1), (gate.target, 1))
    elif isinstance(gate, ZPhase):
        controls = ((gate.target, 1),)
    elif isinstance(gate, GlobalPhase):
        controls = ()
    else:
        return None
    assert isinstance(gate.phase, Fraction | Poly)
    if exponent.bit_length() > _MOST_BITS_LOST and not is_exact(gate.phase):
        raise InputError("So high a power of an inexact angle keeps too few digits. Write the angle with pi.")
    return shift(controls, derived(gate.phase * exponent, gate.phase))
