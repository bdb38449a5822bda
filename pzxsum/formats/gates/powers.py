"""The principal power of a gate: the angle of each eigenvalue, taken in (-π, π], times the exponent."""

from collections.abc import Callable
from fractions import Fraction

from pyzx.circuit.gates import Gate

from pzxsum.formats.angles import reals
from pzxsum.formats.angles.expressions import calculate
from pzxsum.formats.angles.phases import Phase, is_exact
from pzxsum.formats.angles.symbols import Value, as_exact_integer, as_phase, from_phase
from pzxsum.formats.clock import timed
from pzxsum.formats.gates.eigenbasis import eigenbasis
from pzxsum.formats.gates.repetition import power
from pzxsum.formats.gates.standard import Controls, shift
from pzxsum.formats.limits import Allowance, Limits

# A rounded eigenvalue this close to -1 is taken to be -1, whose angle is π.
_AT_THE_CUT = Fraction(1, 10**12)


def raised(
    build: Callable[[Controls], list[Gate]], exponents: list[Value], controls: Controls, allowance: Allowance
) -> list[Gate]:
    """What `build` gives under `controls`, raised to each exponent in turn."""
    wholes = list(map(as_exact_integer, exponents))
    # Until the last fractional power is taken, a qubit that no circuit has stands in for the controls.
    spare = allowance.limits.qubits
    gates = build(((spare, 1),) if None in wholes else controls)
    for step, whole in enumerate(wholes):
        if whole is None:
            inner = ((spare, 1),) if None in wholes[step + 1 :] else controls
            gates = principal_power(gates, spare, exponents[step], inner, allowance)
        else:
            gates = power(gates, whole, allowance)
    return gates


def principal_power(
    gates: list[Gate], held: int, exponent: Value, controls: Controls, allowance: Allowance
) -> list[Gate]:
    """The power, under `controls`, of what the gates do where their control `held` is 1."""
    change, phases = eigenbasis(gates, held, allowance)
    scaled = []
    for state, phase in timed(phases):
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
