"""The gates in quimb's registry, with quimb's matrices."""

from fractions import Fraction

from pyzx.circuit.gates import CNOT, Gate

from pzxsum.formats.angles.phases import derived
from pzxsum.formats.gates.library import HALF, LIBRARY_GATES, r, turned, with_phases, xx_plus_yy
from pzxsum.formats.gates.standard import STANDARD_GATES, Controls, StandardGate, flip, shift

_QUARTER = Fraction(1, 4)
_RX, _RY, _RZ, _U3 = (STANDARD_GATES[name].builder for name in ("rx", "ry", "rz", "u3"))


def _twice(phase: Fraction) -> Fraction:
    return derived(2 * phase, phase)


def _fsim(controls: Controls, theta: Fraction, phi: Fraction, a: int, b: int) -> list[Gate]:
    return xx_plus_yy(controls, _twice(theta), Fraction(0), a, b) + shift(controls, -phi, a, b)


def _general_fsim(
    controls: Controls,
    theta: Fraction,
    zeta: Fraction,
    chi: Fraction,
    gamma: Fraction,
    phi: Fraction,
    a: int,
    b: int,
) -> list[Gate]:
    before = shift(controls, zeta, a) + shift(controls, chi, a)
    after = [(-chi, a), (-zeta, b), (-gamma, a), (-gamma, b)]
    return before + _fsim(controls, theta, phi, a, b) + [g for pair in after for g in shift(controls, *pair)]


def _givens(controls: Controls, theta: Fraction, a: int, b: int) -> list[Gate]:
    return [CNOT(a, b), *_RY((*controls, (b, 1)), _twice(theta), a), CNOT(a, b)]


def _phased_givens(controls: Controls, theta: Fraction, phi: Fraction, a: int, b: int) -> list[Gate]:
    return turned(_givens(controls, theta, a, b), -phi, a)


def _su4(controls: Controls, *arguments: Fraction | int) -> list[Gate]:
    """Three CNOTs, with three rotations among them and a U3 on each qubit at each end."""
    *phases, first, second = arguments
    a, b = int(first), int(second)
    return [
        *_U3(controls, *phases[0:3], a),
        *_U3(controls, *phases[3:6], b),
        *flip(controls, b, a),
        *_RZ(controls, phases[12], a),
        *_RY(controls, phases[13], b),
        *flip(controls, a, b),
        *_RY(controls, phases[14], b),
        *flip(controls, b, a),
        *_U3(controls, *phases[6:9], a),
        *_U3(controls, *phases[9:12], b),
    ]


_SAME_AS_QISKITS = "h x y z s sdg t tdg sx sxdg cx cy cz swap ccx ccz cswap"
_SAME_WITH_PHASES = "rx ry rz u1 u2 u3 phase cu1 cu3 cphase crx cry crz rxx rzz"

QUIMB_GATES = {
    label: gate
    for labels, gate in {
        **{name.upper(): STANDARD_GATES[name] for name in f"{_SAME_AS_QISKITS} {_SAME_WITH_PHASES}".split()},
        "IDEN": STANDARD_GATES["id"],
        "CNOT": STANDARD_GATES["cx"],
        "CCNOT TOFFOLI": STANDARD_GATES["ccx"],
        "FREDKIN": STANDARD_GATES["cswap"],
        "ISWAP IS": LIBRARY_GATES["iswap"],
        "RYY": LIBRARY_GATES["ryy"],
        "XXPLUSYY": LIBRARY_GATES["xx_plus_yy"],
        "XXMINUSYY": LIBRARY_GATES["xx_minus_yy"],
        "X_1_2": StandardGate(0, 1, with_phases(_RX, HALF)),
        "Y_1_2": StandardGate(0, 1, with_phases(_RY, HALF)),
        "Z_1_2": StandardGate(0, 1, with_phases(_RZ, HALF)),
        "W_1_2 HZ_1_2": StandardGate(0, 1, with_phases(r, HALF, _QUARTER)),
        "CCY": StandardGate(0, 3, STANDARD_GATES["y"].builder, 2),
        "CU2": StandardGate(2, 2, STANDARD_GATES["u2"].builder, 1),
        "FSIM FS": StandardGate(2, 2, _fsim),
        "FSIMG": StandardGate(5, 2, _general_fsim),
        "GIVENS": StandardGate(1, 2, _givens),
        "GIVENS2": StandardGate(2, 2, _phased_givens),
        "SU4": StandardGate(15, 2, _su4),
    }.items()
    for label in labels.split()
}
