"""A whole OpenQASM program: its header, its includes, and its statements in order."""

import os
import re
from pathlib import Path

from pyzx.circuit.gates import Gate

from pzxsum.circuits.loaded import LoadedCircuit
from pzxsum.errors import InputError
from pzxsum.formats.angles.phases import with_one_global_phase
from pzxsum.formats.angles.tokens import Tokens, without_comments
from pzxsum.formats.clock import spans
from pzxsum.formats.files import decode, read_bytes, shown
from pzxsum.formats.limits import Limits, require_within
from pzxsum.formats.qasm.declarations import declare
from pzxsum.formats.qasm.dialects.choice import is_standard_include
from pzxsum.formats.qasm.parser import DECLARATIONS, Parser
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.shortcut import Shortcut
from pzxsum.formats.qasm.statements import Context

_VERSION = re.compile(r"([23])(\.[0-9]+)?")
_SIGN_OF_VERSION_3 = re.compile(r"stdgates\.inc|\$[0-9]|(?:\A|;)\s*+(?:qubit|bit|const|input)\b")
# However small an included file is, it counts as this much, which bounds files that each include two more.
_LEAST_INCLUDE_BYTES = 1 << 17


def read_qasm(text: str, file: str, limits: Limits, path: Path | None) -> LoadedCircuit:
    """Reads OpenQASM 2 or 3. `file` names the text in errors, and `path` is where includes start from.

    >>> read_qasm("qreg q[2]; h q; cz q[0], q[1];", "text", Limits(), None).gates
    [HAD(0), HAD(1), CZ(0,1)]
    """
    tokens = Tokens(without_comments(text, file), file)
    has_header = tokens.word == "OPENQASM"
    program = _Program(Scope(limits, _version(tokens), has_header), path, len(text))
    program.read(tokens)
    qubits, bits = program.scope.qubits, program.scope.bits
    if not qubits.count:
        raise InputError("The program has no qubits. Declare some, as in 'qreg q[2];'.")
    circuit = LoadedCircuit(
        qubits.count,
        bit_amount=bits.count,
        quantum_registers=tuple(qubits.declared),
        classical_registers=tuple(bits.declared),
    )
    circuit.gates = with_one_global_phase(program.scope.initialised(program.gates))
    return circuit


def _version(tokens: Tokens) -> int:
    start = tokens.start
    if not tokens.take("OPENQASM"):
        text = tokens.text
        return 3 if any(_SIGN_OF_VERSION_3.search(text, *span) for span in spans(text, ";")) else 2
    try:
        match = _VERSION.fullmatch(tokens.word) or tokens.refuse("the version 2.0 or 3.0")
        tokens.next()
        tokens.expect(";")
    except InputError as error:
        raise tokens.located(error, start) from None
    return int(match[1])


class _Program:
    def __init__(self, scope: Scope, path: Path | None, size: int) -> None:
        self.scope = scope
        self.gates: list[Gate] = []
        self._shortcut = Shortcut(scope)
        self._open_files = [] if path is None else [Path(os.path.realpath(path.parent), path.name)]
        self._size = size

    def read(self, tokens: Tokens) -> None:
        parser = Parser(tokens, self.scope)
        while True:
            tokens.seek(self._shortcut.run(tokens.text, tokens.start, self.gates))
            if tokens.kind == "end":
                return
            start = tokens.start
            try:
                self._statement(tokens, parser)
            except InputError as error:
                raise tokens.located(error, start) from None
            except RecursionError:
                cause = InputError("This is nested more deeply than Python's stack allows. Flatten it.")
                raise tokens.located(cause, start) from None

    def _statement(self, tokens: Tokens, parser: Parser) -> None:
        if tokens.word == "OPENQASM":
            raise InputError("The OPENQASM header must come first, and only once. Keep one program per file.")
        if tokens.take("include"):
            self._include(tokens)
            return
        if tokens.word in DECLARATIONS and tokens.word not in self.scope.gates:
            statement = declare(tokens.next(), tokens, self.scope)
            self._shortcut.forget()
        else:
            statement = parser.statement()
        if statement is not None:
            self.gates += statement.expand(Context(self.scope.allowance, {}))

    def _include(self, tokens: Tokens) -> None:
        if tokens.kind != "string":
            tokens.refuse("a file name in straight quotes")
        name = tokens.next()[1:-1]
        tokens.expect(";")
        is_built_in = self.scope.include(name)
        self._shortcut.forget()
        if is_standard_include(name) or (is_built_in and not self._lies_beside(name)):
            return
        path = self._find(name)
        if path in self._open_files:
            raise InputError(f"{shown(name)} includes itself, directly or not. Break the loop.")
        limits = self.scope.limits
        require_within(limits, "nesting", len(self._open_files))
        content = read_bytes(path, limits)
        self._size += max(len(content), min(_LEAST_INCLUDE_BYTES, limits.file_bytes >> 12))
        require_within(limits, "file_bytes", self._size)
        included = Tokens(without_comments(decode(content), str(path)), str(path))
        if included.word == "OPENQASM" and _version(included) != self.scope.version:
            raise InputError(f"{shown(name)} is written for another version of OpenQASM. Use one version.")
        self._open_files.append(path)
        self.read(included)
        self._open_files.pop()

    def _lies_beside(self, name: str) -> bool:
        return any(
            os.path.isfile(path.parent / name) for path in self._open_files[:1] + self._open_files[-1:]
        )

    def _find(self, name: str) -> Path:
        if not self._open_files:
            raise InputError(f"Text that is not a file cannot include {shown(name)}. Load it by its path.")
        root = self._open_files[0].parent
        for folder in (self._open_files[-1].parent, root):
            path = Path(os.path.realpath(folder / name.replace("\\", "/")))
            if not path.is_relative_to(root):
                raise InputError(f"{shown(name)} is outside the circuit's folder. Move it there or below.")
            if os.path.isfile(path):
                return path
        raise InputError(f"The included file {shown(name)} does not exist. Put it beside the circuit.")
