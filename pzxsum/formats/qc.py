"""The .qc format of Feynman, T-par and QCViewer."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from pyzx.circuit.gates import Gate

from pzxsum.circuits.loaded import LoadedCircuit
from pzxsum.errors import InputError, ParseError
from pzxsum.formats.angles.expressions import read_angle
from pzxsum.formats.angles.phases import with_one_global_phase
from pzxsum.formats.clock import lines, timed
from pzxsum.formats.files import shown
from pzxsum.formats.gates.standard import STANDARD_GATES, StandardGate, controlled_twin, x_phase
from pzxsum.formats.limits import Allowance, Limits, require_within, surcharge

_STATEMENT = re.compile(r"([^\s(^]+)\s*(?:\(([^)]*)\))?(?:\^([0-9]{1,18}))?(.*)")
_SIZED_NAME = re.compile(r"([tf])([0-9]{1,9})")
_PLAIN = {"h": "h", "y": "y", "s": "s", "p": "s", "s*": "sdg", "p*": "sdg", "t": "t", "t*": "tdg", "rz": "p"}
_GATES = {name: STANDARD_GATES[standard] for name, standard in _PLAIN.items()}
_GATES["rx"] = StandardGate(1, 1, x_phase)
# These take any number of controls before their targets.
_CONTROLLED = {
    **dict.fromkeys(("x", "not", "tof", "cnot"), STANDARD_GATES["x"]),
    **dict.fromkeys(("z", "zd", "cz", "ccz"), STANDARD_GATES["z"]),
    **dict.fromkeys(("swap", "f"), STANDARD_GATES["swap"]),
}
_FIXED_WIDTHS = {"cnot": 2, "cz": 2, "ccz": 3, "swap": 2}
_HEADERS = (".v", ".i", ".o", ".c", ".ov", ".ol")


class _Call(NamedTuple):
    line: int
    gate: "StandardGate | _Block"
    phases: list[Fraction]
    repeats: int
    wires: list[str]
    control_values: list[int]


@dataclass
class _Block:
    """What stands between BEGIN and END. `cost` counts its gates once expanded."""

    formals: list[str]
    calls: list[_Call | Gate] = field(default_factory=list)
    cost: int = 0
    depth: int = 1


def read_qc(text: str, file: str, limits: Limits) -> LoadedCircuit:
    r"""Reads a circuit. Its qubits are in the order of `.v`, and those absent from `.i` are its ancillas.

    >>> circuit = read_qc(".v a b\n.i a\nBEGIN\ntof a b\nEND", "text", Limits())
    >>> circuit.gates, circuit.ancillas
    ([CNOT(0,1)], (1,))
    """
    reader = _Reader(limits)
    try:
        for number, line in reader.unusual_lines(text):
            reader.line = number
            for statement in timed(line.partition("#")[0].replace(",", " ").split(";")):
                if statement and not statement.isspace():
                    reader.read(statement.strip())
        return reader.circuit()
    except InputError as error:
        raise ParseError(str(error), file, reader.line) from None
    except RecursionError:
        raise InputError("Subcircuits are nested more deeply than Python's stack allows.") from None


class _Reader:
    def __init__(self, limits: Limits) -> None:
        self.line: int | None = None
        self._limits = limits
        self._allowance = Allowance(limits)
        self._headers: dict[str, list[str]] = {}
        self._qubits: dict[str, int] = {}
        self._blocks: dict[str, _Block] = {}
        self._open: tuple[str, _Block] | None = None
        # While the main block is open, the constructor for each number of wires and name seen so far.
        self._twins: dict[int, dict[str, Callable[..., Gate]]] = {1: {}, 2: {}, 3: {}}
        self._main = _Block([])

    def unusual_lines(self, text: str) -> Iterator[tuple[int, str]]:
        """Yields each line with its number, unless it is like `tof a b` in the main block: those it takes itself."""
        on_one, on_two, on_three = self._twins.values()
        main, qubits, allowed = self._main, self._qubits, self._allowance.left
        for number, line in enumerate(lines(text), 1):
            gate = None
            try:
                match line.split():
                    case name, a:
                        gate = on_one[name](qubits[a])
                    case name, a, b if a != b:
                        gate = on_two[name](qubits[a], qubits[b])
                    case name, a, b, c if a != b != c != a:
                        gate = on_three[name](qubits[a], qubits[b], qubits[c])
            except KeyError:
                pass
            if gate is None or main.cost >= allowed:
                yield number, line
            else:
                main.calls.append(gate)
                main.cost += 1

    def read(self, statement: str) -> None:
        if self._open is None:
            self._outside(statement)
        elif statement.upper() == "END":
            self._blocks[self._open[0]] = self._open[1]
            self._open = None
            for twins in self._twins.values():
                twins.clear()
        else:
            self._call(statement, self._open[1])

    def _outside(self, statement: str) -> None:
        keyword, *words = statement.replace("(", " ").replace(")", " ").split() or [statement]
        if keyword.upper() == "BEGIN":
            name, *formals = words or ["main"]
            if ".v" not in self._headers:
                raise InputError("BEGIN comes before the wires are listed. Add a .v line above it.")
            if name in self._blocks or len(set(formals)) < len(formals) or (name == "main" and formals):
                raise InputError(f"The block {shown(name)} or one of its wires is declared twice. Rename it.")
            self._open = name, self._main if name == "main" else _Block(formals)
        elif keyword not in _HEADERS:
            raise InputError(f"Expected a header such as .v, or BEGIN, but found {shown(keyword)}.")
        elif keyword in self._headers:
            raise InputError(f"There is a second {keyword} line. Join the two.")
        else:
            self._header(keyword, statement.split()[1:])

    def _header(self, keyword: str, names: list[str]) -> None:
        self._headers[keyword] = names
        if keyword == ".v":
            require_within(self._limits, "qubits", len(names))
            self._qubits.update((name, qubit) for qubit, name in enumerate(timed(names)))
            if not names or len(self._qubits) < len(names):
                raise InputError("The .v line is empty or repeats a wire. List each wire once.")
        elif keyword in (".i", ".o"):
            self._require_declared(names, [])

    def _require_declared(self, names: list[str], formals: list[str]) -> None:
        for name in timed(names):
            if name not in self._qubits and name not in formals:
                raise InputError(f"The wire {shown(name)} is not declared. Add it to a .v line above.")

    def _call(self, statement: str, block: _Block) -> None:
        match = _STATEMENT.fullmatch(statement)
        if match is None:
            raise InputError(f"Expected a gate and its wires, but found {shown(statement)}.")
        name, angle, repeats, operands = match.groups()
        wires = operands.split()
        gate = self._blocks.get(name) or _gate(name, len(wires))
        if isinstance(gate, _Block):
            parameters, targets, cost = 0, len(gate.formals), 1 + gate.cost
            block.depth = max(block.depth, gate.depth + 1)
            require_within(self._limits, "nesting", block.depth)
            if len(wires) != targets:
                raise InputError(f"The block {shown(name)} takes {targets} wire(s), not {len(wires)}.")
        else:
            parameters, targets, cost = gate.parameters, gate.qubits, 1
        if parameters != (angle is not None):
            raise InputError(
                f"The gate {shown(name)} takes {'an' if parameters else 'no'} angle in brackets."
            )
        values = [1] * (len(wires) - targets)
        if "'" in operands:
            for place, wire in enumerate(wires[: len(values)]):
                if wire.endswith("'") and wire not in self._qubits:
                    wires[place], values[place] = wire[:-1], 0
        self._require_declared(wires, block.formals)
        # Feynman writes 3pi/2^2 for 3*pi/2^2.
        phases = [read_angle(re.sub(r"(?<=[0-9])pi", "*pi", angle), self._limits)] if parameters else []
        call = _Call(self.line or 0, gate, phases, int(repeats or 1), wires, values)
        block.calls.append(call)
        if block is self._main and isinstance(gate, StandardGate):
            twin = controlled_twin(gate, len(values))
            if twin is not None and len(wires) in self._twins:
                self._twins[len(wires)][name] = twin
        block.cost += max(call.repeats, 1) * (cost + surcharge(len(wires)))
        self._allowance.require(block.cost)

    def circuit(self) -> LoadedCircuit:
        self.line = None
        if self._open is not None or "main" not in self._blocks:
            raise InputError("The gates must stand between a line BEGIN and a line END. Is the file cut off?")
        inputs = set(self._headers.get(".i", self._qubits))
        ancillas = tuple(qubit for name, qubit in self._qubits.items() if name not in inputs)
        starts = self._headers.get(".c", [])
        if not set(starts) <= {"0", "1"} or ("1" in starts and len(starts) != len(ancillas)):
            raise InputError("The .c line must give 0 or 1 for each wire that is absent from .i.")
        ones = [qubit for qubit, start in zip(ancillas, starts, strict=False) if start == "1"]
        gates = [gate for qubit in ones for gate in STANDARD_GATES["x"].gates([], [qubit])]
        self._expand(self._main, {}, gates)
        registers = tuple((name, 1) for name in self._qubits)
        circuit = LoadedCircuit(len(self._qubits), quantum_registers=registers, ancillas=ancillas)
        circuit.gates = with_one_global_phase(gates)
        return circuit

    def _expand(self, block: _Block, bound: dict[str, int], gates: list[Gate]) -> None:
        for call in timed(block.calls):
            if not isinstance(call, _Call):
                gates.append(call)
                continue
            self.line, gate, phases, repeats, wires, values = call
            qubits = [bound[wire] if wire in bound else self._qubits[wire] for wire in wires]
            for _ in timed(range(repeats)):
                if isinstance(gate, _Block):
                    self._expand(gate, dict(zip(gate.formals, qubits, strict=True)), gates)
                else:
                    gates += _applied(gate, phases, qubits, values)


def _applied(gate: StandardGate, phases: list[Fraction], qubits: list[int], values: list[int]) -> list[Gate]:
    """The gate on the last qubits, where the others have these values. A wire may be tested more than once."""
    controls, targets = tuple(zip(qubits, values, strict=False)), qubits[len(values) :]
    if len(set(qubits)) == len(qubits):
        return gate.gates(phases, targets, controls)
    # A Z only tests its target, so that is one more control.
    is_diagonal = gate is STANDARD_GATES["z"]
    tests = dict.fromkeys((*controls, (targets[0], 1)) if is_diagonal else controls)
    tested = {qubit for qubit, _ in tests}
    if not is_diagonal and len(tested.union(targets)) < len(tested) + len(targets):
        raise InputError(
            "A gate names the same wire twice, and changes it. Only controls, and Z's wires, may repeat."
        )
    if len(tested) < len(tests):
        return []
    return gate.gates(phases, targets, tuple(test for test in tests if test[0] not in targets))


def _gate(name: str, wires: int) -> StandardGate:
    key = name.lower()
    width = _FIXED_WIDTHS.get(key, wires if key in _CONTROLLED else 1)
    gate = _GATES.get(key) or _CONTROLLED.get(key)
    if gate is None and (sized := _SIZED_NAME.fullmatch(key)):
        gate, width = _CONTROLLED["x" if sized[1] == "t" else "f"], int(sized[2])
    if gate is None:
        raise InputError(f"The gate {shown(name)} is unknown. Define it in a named BEGIN block above.")
    if wires != width or wires < gate.qubits:
        raise InputError(f"The gate {shown(name)} cannot act on {wires} wire(s).")
    return gate
