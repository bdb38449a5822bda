"""Gates of Qiskit's library that no include file defines, with the matrices that Qiskit gives them."""

from collections.abc import Callable
from fractions import Fraction

from pyzx.circuit.gates import CNOT, HAD, Gate

from pzxsum.formats.angles.phases import Phase
from pzxsum.formats.gates.quick import s, sdg
from pzxsum.formats.gates.standard import STANDARD_GATES, Controls, StandardGate, flip, shift

HALF = Fraction(1, 2)


def turned(gates: list[Gate], phase: Phase, qubit: int) -> list[Gate]:
    """The gates with their axes on a qubit turned about Z, from X towards Y. This needs no controls."""
    return shift((), -phase, qubit) + gates + shift((), phase, qubit)


def r(controls: Controls, theta: Phase, phi: Phase, qubit: int) -> list[Gate]:
    """A rotation by θ about the axis X·cos φ + Y·sin φ."""
    return turned(STANDARD_GATES["rx"].gates([theta], [qubit], controls), phi, qubit)


def ryy(controls: Controls, phase: Phase, a: int, b: int) -> list[Gate]:
    return [sdg(a), sdg(b), *STANDARD_GATES["rxx"].gates([phase], [a, b], controls), s(a), s(b)]


def phased_swap(controls: Controls, phase: Phase, a: int, b: int) -> list[Gate]:
    """A swap that multiplies 01 and 10 by e^{iπ·phase}."""
    return [CNOT(a, b), *shift(controls, phase, b), *flip(controls, b, a), CNOT(a, b)]


def xx_plus_yy(controls: Controls, theta: Phase, beta: Phase, a: int, b: int) -> list[Gate]:
    return [CNOT(a, b), *r((*controls, (b, 1)), theta, -beta, a), CNOT(a, b)]


def _xx_minus_yy(controls: Controls, theta: Phase, beta: Phase, a: int, b: int) -> list[Gate]:
    return [CNOT(a, b), *r((*controls, (b, 0)), theta, beta, a), CNOT(a, b)]


def _rzx(controls: Controls, phase: Phase, a: int, b: int) -> list[Gate]:
    return [HAD(b), *STANDARD_GATES["rzz"].gates([phase], [a, b], controls), HAD(b)]


def _ecr(controls: Controls, a: int, b: int) -> list[Gate]:
    return _rzx(controls, HALF, a, b) + flip(controls, a)


def _dcx(controls: Controls, a: int, b: int) -> list[Gate]:
    return flip(controls, a, b) + flip(controls, b, a)


def with_phases(builder: Callable[..., list[Gate]], *phases: Fraction) -> Callable[..., list[Gate]]:
    """The builder with its first phases fixed."""
    return lambda controls, *rest: builder(controls, *phases, *rest)


def _multi_controlled_rotation(name: str) -> StandardGate:
    def build(controls: Controls, phase: Phase, *qubits: int) -> list[Gate]:
        own = tuple((qubit, 1) for qubit in qubits[:-1])
        return STANDARD_GATES[name].gates([phase], qubits[-1:], controls + own)

    return StandardGate(1, 1, build, is_variadic=True)


LIBRARY_GATES = {
    "r": StandardGate(2, 1, r),
    "cs": StandardGate(0, 2, with_phases(shift, HALF)),
    "csdg": StandardGate(0, 2, with_phases(shift, -HALF)),
    "csxdg": StandardGate(0, 2, STANDARD_GATES["sxdg"].builder, 1),
    "dcx": StandardGate(0, 2, _dcx),
    "ecr": StandardGate(0, 2, _ecr),
    "iswap": StandardGate(0, 2, with_phases(phased_swap, HALF)),
    "ryy": StandardGate(1, 2, ryy),
    "rzx": StandardGate(1, 2, _rzx),
    "xx_minus_yy": StandardGate(2, 2, _xx_minus_yy),
    "xx_plus_yy": StandardGate(2, 2, xx_plus_yy),
    "c3sx": STANDARD_GATES["c3sqrtx"],
    "rcccx": STANDARD_GATES["rc3x"],
    **dict.fromkeys(("mcx", "mcx_gray"), StandardGate(0, 1, flip, is_variadic=True)),
    **dict.fromkeys(("mcp", "mcphase", "mcu1"), StandardGate(1, 1, shift, is_variadic=True)),
    "mcz": StandardGate(0, 1, STANDARD_GATES["z"].builder, is_variadic=True),
    **{f"mc{name}": _multi_controlled_rotation(name) for name in ("rx", "ry", "rz")},
}
