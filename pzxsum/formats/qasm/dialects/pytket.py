"""The gates that pytket's include files add to the standard ones, with the matrices that pytket gives them."""

from pyzx.circuit.gates import Gate

from pzxsum.formats.angles.phases import Phase
from pzxsum.formats.gates.library import HALF, LIBRARY_GATES, ryy, with_phases
from pzxsum.formats.gates.standard import STANDARD_GATES, Controls, StandardGate

_RXX, _RZZ = STANDARD_GATES["rxx"].builder, STANDARD_GATES["rzz"].builder
_IDLE = STANDARD_GATES["id"].builder
_WIDEST_HINT = 20


def _rxxyyzz(controls: Controls, xx: Phase, yy: Phase, zz: Phase, a: int, b: int) -> list[Gate]:
    return _RXX(controls, xx, a, b) + ryy(controls, yy, a, b) + _RZZ(controls, zz, a, b)


_NATIVE_GATES = {
    "Rz": STANDARD_GATES["rz"],
    "U1q": LIBRARY_GATES["r"],
    "ZZ": StandardGate(0, 2, with_phases(_RZZ, HALF)),
    "RZZ": STANDARD_GATES["rzz"],
    "Rxxyyzz": StandardGate(3, 2, _rxxyyzz),
}
# These only tell Quantinuum's compiler how to schedule the gates around them.
_HINTS = {
    "sleep": StandardGate(1, 1, _IDLE),
    **{
        f"{hint}{width}": StandardGate(0, width, _IDLE)
        for hint in ("order", "group")
        for width in range(2, _WIDEST_HINT + 1)
    },
}

PYTKET_INCLUDES = {"hqslib1.inc": _NATIVE_GATES, "hqslib1_dev.inc": _NATIVE_GATES | _HINTS}
