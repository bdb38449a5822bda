"""Quipper's ASCII circuits. PyZX's own reader skips measurements and some controls, so it is not used."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from pyzx.circuit.gates import Gate, Measurement, XPhase, Y, YPhase, ZPhase

from pzxsum.circuits.loaded import LoadedCircuit
from pzxsum.errors import InputError, ParseError
from pzxsum.formats.angles import reals
from pzxsum.formats.clock import check_time, lines, spans, timed
from pzxsum.formats.files import shown
from pzxsum.formats.gates.standard import (
    STANDARD_GATES,
    Controls,
    controlled_twin,
    flip,
    require_distinct,
    shift,
)
from pzxsum.formats.limits import Allowance, Limits, require_within

_OPERATION = re.compile(
    r"""(?P<kind>\w++) (?:\[\s*"(?P<name>[^"]*)"\s*(?:,(?P<value>[^\]]*))?\])? (?P<inverse>\*)?
    \((?P<wires>[^)]*)\) (?:\s*with\s+controls\s*=\s*\[(?P<controls>[^\]]*)\])? (?:\s*with\s+nocontrol)?""",
    re.X,
)
_PLAIN_ENDINGS = frozenset(("", " with nocontrol"))
_PLAIN_CONTROLS = re.compile(r" with controls=\[\+(\d+)(?:,\+(\d+))?\](?: with nocontrol)?")
_WIRE = re.compile(r"\s*([0-9]{1,18})\s*")
_CONTROL = re.compile(r"\s*([-+]?)([0-9]{1,18})c?\s*")
_TYPED_WIRE = re.compile(r"\s*([0-9]{1,18})\s*:\s*([QC])bit\s*")
_NEW_WIRE = re.compile(r"^[ \t]*QInit[01]\(\s*([0-9]{1,18})\s*\)", re.M)
# Each gate's standard name, and that of its inverse.
_GATES = {
    **{name: (name.lower(),) * 2 for name in ("X", "Y", "Z", "H", "swap")},
    "not": ("x", "x"),
    "S": ("s", "sdg"),
    "T": ("t", "tdg"),
}
# For no, one and two controls: the constructor for each way that a line can start.
_TWINS = [
    {
        f'QGate["{name}"]{star}': twin
        for name, standard_names in _GATES.items()
        for star, standard in zip(("", "*"), standard_names, strict=True)
        if name != "swap" and (twin := controlled_twin(STANDARD_GATES[standard], controls))
    }
    for controls in range(3)
]
_ROTATIONS: dict[str, tuple[str, Callable[[int, Fraction], Gate]]] = {
    "exp(-i%X)": ("rx", XPhase),
    "exp(-i%Y)": ("ry", YPhase),
    "exp(-i%Z)": ("rz", ZPhase),
}


def read_quipper(text: str, file: str, limits: Limits) -> LoadedCircuit:
    r"""Reads a circuit. Qubits are in the order of their numbers, and those made by QInit are ancillas.

    >>> text = 'Inputs: 0:Qbit, 1:Qbit\nQGate["not"](1) with controls=[+0]\nOutputs: 0:Qbit, 1:Qbit'
    >>> read_quipper(text, "text", Limits()).gates
    [CNOT(0,1)]
    """
    reader = _Reader(text, limits)
    for number, line in reader.unusual_lines(text):
        try:
            reader.read(line.strip())
        except InputError as error:
            raise ParseError(str(error), file, number) from None
    return reader.circuit()


def _listed(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    matches = []
    for item in text.strip().rstrip(",").split(",") if text.strip() not in ("", "none") else ():
        check_time()
        match = pattern.fullmatch(item)
        if match is None:
            raise InputError(f"Expected a wire, but found {shown(item.strip())}.")
        matches.append(match)
    return matches


def _created_wires(text: str) -> set[int]:
    pieces = (text[start:end] for start, end in spans(text, "\n"))
    return {int(wire) for piece in pieces if "QInit" in piece for wire in _NEW_WIRE.findall(piece)}


class _Reader:
    def __init__(self, text: str, limits: Limits) -> None:
        self._allowance = Allowance(limits)
        self._created = _created_wires(text)
        self._qubits: dict[int, int] = {}
        self._ancillas: tuple[int, ...] = ()
        self._live: set[int] = set()
        self._measurements: dict[int, Measurement] = {}
        self._gates: list[Gate] = []
        self._is_finished = False
        # The qubit of each wire that is open and not measured, by the text of its number.
        self._usable: dict[str, int] = {}

    def unusual_lines(self, text: str) -> Iterator[tuple[int, str]]:
        """Yields each line with its number, unless it is one PyZX gate, plainly spelt: those it takes itself."""
        usable, allowance, append = self._usable, self._allowance, self._gates.append
        uncontrolled, controlled, doubly_controlled = _TWINS
        for number, line in enumerate(lines(text), 1):
            head, _, rest = line.partition("(")
            target, bracket, ending = rest.partition(")")
            gate = None
            try:
                if bracket and ending in _PLAIN_ENDINGS:
                    gate = uncontrolled[head](usable[target])
                elif match := _PLAIN_CONTROLS.fullmatch(ending):
                    first, second = match.groups()
                    if second is None and first != target:
                        gate = controlled[head](usable[first], usable[target])
                    elif target != first != second != target:
                        gate = doubly_controlled[head](usable[first], usable[second], usable[target])
            except KeyError:
                pass
            if gate is None or not allowance.left:
                yield number, line
            else:
                append(gate)
                allowance.left -= 1

    def read(self, line: str) -> None:
        if not line or line.startswith(("Comment[", "#")):
            return
        label, _, rest = line.partition(":")
        if line.startswith("Subroutine"):
            raise InputError("A subroutine is not supported. Print the circuit after Quipper's unbox.")
        if self._is_finished:
            raise InputError("There is more after the line of outputs. Keep one circuit per file.")
        if not self._qubits:
            if label.strip() != "Inputs":
                raise InputError(f"Expected 'Inputs:', but found {shown(line)}.")
            self._inputs(_listed(_TYPED_WIRE, rest))
        elif label.strip() == "Outputs":
            if sorted(int(match[1]) for match in _listed(_TYPED_WIRE, rest)) != sorted(self._live):
                raise InputError("The outputs are not the wires that are open here. List each of those once.")
            self._is_finished = True
            self._usable.clear()
        else:
            self._allowance.spend(1)
            self._operation(line)

    def _inputs(self, inputs: list[re.Match[str]]) -> None:
        self._live = {int(match[1]) for match in timed(inputs)}
        if any(match[2] == "C" for match in inputs):
            raise InputError("A classical input (Cbit) is not supported. Make it a Qbit.")
        wires = sorted(self._live | self._created)
        if not wires or len(self._live) < len(inputs):
            raise InputError("The circuit has no wires, or repeats an input. List each wire once.")
        require_within(self._allowance.limits, "qubits", len(wires))
        self._qubits = {wire: qubit for qubit, wire in enumerate(wires)}
        self._usable.update((str(wire), self._qubits[wire]) for wire in timed(self._live))
        self._ancillas = tuple(qubit for wire, qubit in self._qubits.items() if wire not in self._live)

    def _qubit(self, wire: int, is_target: bool) -> int:
        if wire not in self._live:
            raise InputError(f"Wire {wire} is not open here. Make it an input, or open it with QInit0.")
        if is_target and wire in self._measurements:
            raise InputError(f"Wire {wire} has been measured, and can now only control other gates.")
        return self._qubits[wire]

    def _operation(self, line: str) -> None:
        match = _OPERATION.fullmatch(line)
        if match is None:
            raise InputError(f"The operation {shown(line)} is malformed or not supported.")
        wires = [int(wire[1]) for wire in _listed(_WIRE, match["wires"])]
        if match["kind"] not in ("QGate", "QRot"):
            if line.partition("(")[0] != match["kind"] or match["controls"] or len(wires) != 1:
                raise InputError(f"The operation {shown(line)} is not supported.")
            self._on_wire(match["kind"], wires[0])
            return
        signed = _listed(_CONTROL, match["controls"] or "")
        controls = tuple((self._qubit(int(item[2]), False), int(item[1] != "-")) for item in signed)
        targets = [self._qubit(wire, True) for wire in wires]
        require_distinct(targets + [qubit for qubit, _ in controls])
        name, is_inverse = match["name"], bool(match["inverse"])
        if match["kind"] == "QRot" and len(targets) == 1:
            self._gates += _rotation(
                name, match["value"], is_inverse, targets[0], controls, self._allowance.limits
            )
            return
        gate = STANDARD_GATES[_GATES[name][is_inverse]] if name in _GATES and not match["value"] else None
        if gate is None or gate.qubits != len(targets):
            raise InputError(f"The gate {shown(name)} on {len(targets)} wire(s) is not supported.")
        self._gates += [Y(*targets)] if name == "Y" and not controls else gate.gates([], targets, controls)

    def _on_wire(self, kind: str, wire: int) -> None:
        self._usable.pop(str(wire), None)
        if kind in ("QInit0", "QInit1"):
            if wire in self._live or wire not in self._created:
                raise InputError(f"Wire {wire} cannot be opened here. Close it first with QTerm0.")
            self._live.add(wire)
            qubit = self._usable[str(wire)] = self._qubits[wire]
        elif kind in ("QTerm0", "QTerm1"):
            qubit = self._qubit(wire, True)
            self._live.remove(wire)
        elif kind == "QMeas":
            self._measurements[wire] = Measurement(self._qubit(wire, True))
            self._gates.append(self._measurements[wire])
            return
        else:
            raise InputError(f"The operation {shown(kind)} is not supported. Remove it, or use OpenQASM.")
        if kind.endswith("1"):  # A closed wire rests in 0.
            self._gates += flip((), qubit)

    def circuit(self) -> LoadedCircuit:
        if not self._is_finished:
            raise InputError("The line 'Outputs:' is missing. Is the file cut off?")
        for bit, wire in enumerate(sorted(self._measurements)):
            self._measurements[wire].result_bit = bit
        circuit = LoadedCircuit(
            len(self._qubits), bit_amount=len(self._measurements), ancillas=self._ancillas
        )
        circuit.gates = self._gates
        return circuit


def _rotation(
    name: str, text: str | None, is_inverse: bool, target: int, controls: Controls, limits: Limits
) -> list[Gate]:
    try:
        is_float = reals.FLOAT.fullmatch(text or "") is not None
        value = reals.Real(float(text or "")) if is_float else reals.signed_literal(text or "", limits)
        value = reals.negate(value) if is_inverse else value
        if name == "R(2pi/%)":
            angle = reals.bounded(reals.divide(reals.multiply(2, reals.PI), value), limits)
            return shift(controls, reals.to_phase(angle), target)
        standard, pyzx_gate = _ROTATIONS[name]
        phase = reals.to_phase(reals.doubled(value))
    except InputError:
        raise
    except (ValueError, ArithmeticError, KeyError):
        raise InputError(
            f"The rotation {shown(name)} by {shown(text)} is malformed or not supported."
        ) from None
    if controls:
        return STANDARD_GATES[standard].gates([phase], [target], controls)
    return [pyzx_gate(target, phase)]
