"""Finds out which format a text is in, and hands it to that reader."""

import gc
import os
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from pyzx.graph.base import BaseGraph

from pzxsum.arguments import checked_type
from pzxsum.circuits.loaded import LoadedCircuit
from pzxsum.errors import BudgetError, InputError, ParseError
from pzxsum.formats.clock import check_time
from pzxsum.formats.files import decode, read_bytes
from pzxsum.formats.limits import Limits, checked_limits, require_within
from pzxsum.formats.qasm.reader import read_qasm

Loaded: TypeAlias = LoadedCircuit | BaseGraph[Any, Any]

_SOME_PREAMBLE = re.compile(r"(?:\s+|//[^\n]*|#[^\n]*|/\*.*?\*/){1,1000}", re.S)
_BY_CONTENT = re.compile(
    r"""(?: (?P<qc> \.[vioc]\b) | (?P<quipper> Inputs\s*:) | (?P<diagram> \{)
      | (?P<qasm> (?:OPENQASM|include|qreg|creg|qubit|bit|gate|opaque|const|input)\b | [^\n;]*+;) )""",
    re.S | re.X,
)
_BY_SUFFIX = {
    **dict.fromkeys((".qasm", ".qasm2", ".qasm3", ".inc"), "qasm"),
    **dict.fromkeys((".qc", ".tfc"), "qc"),
    **dict.fromkeys((".quip", ".quipper"), "quipper"),
    **dict.fromkeys((".json", ".qgraph", ".zxg"), "diagram"),
}


def load(path: str | os.PathLike[str], *, limits: Limits | None = None) -> Loaded:
    """Reads a circuit (OpenQASM 2 or 3, .qc, Quipper) or a PyZX diagram (JSON) from a file.

    The content decides the format, and the suffix where the content does not. A QASM file means the matrix
    that Qiskit gives it, global phase included, but with qubit 0 as the most significant bit.

    Raises:
        ParseError: the file cannot be read, is malformed, holds something unsupported, or is past `limits`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "bell.qasm").write_text("qreg q[2]; h q[0]; cx q[0], q[1];")
    ...     load(Path(folder, "bell.qasm")).gates
    [HAD(0), CNOT(0,1)]
    """
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"A {type(path).__name__} like this is not a path. Give the path of a file.")
    return _read(Path(os.fsdecode(path)), os.fsdecode(path), limits)


def loads(text_or_bytes: str | bytes, *, name: str = "<string>", limits: Limits | None = None) -> Loaded:
    """Like `load`, for a file's content. `name` stands for the file in errors. Includes are not followed.

    >>> loads("qubit[2] q; negctrl @ x q[0], q[1];").gates
    [MultiControlledX(controls=(0,), target=1, values=(0,))]
    """
    if not isinstance(text_or_bytes, str | bytes):
        raise InputError(f"A {type(text_or_bytes).__name__} is not text. Give str or bytes, or use load().")
    return _read(text_or_bytes, checked_type("name", name, str, "a string"), limits)


def _read(source: Path | str | bytes, name: str, limits: Limits | None) -> Loaded:
    limits = checked_limits(limits)
    try:
        content = read_bytes(source, limits) if isinstance(source, Path) else source
        require_within(limits, "file_bytes", len(content))
        with _collector_paused():
            loaded = _parse(decode(content), name, limits, source if isinstance(source, Path) else None)
    except ParseError:
        raise
    except InputError as error:
        raise ParseError(str(error), name) from error.__cause__
    if isinstance(loaded, LoadedCircuit):
        loaded.name = os.path.basename(name)
    return loaded


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Every gate that is read stays alive, so scanning them for cycles again and again frees nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    except BudgetError as error:
        traceback.clear_frames(error.__traceback__)  # Frees the gates, or the collector would now scan them.
        raise
    finally:
        if was_enabled:
            gc.enable()


def _parse(text: str, name: str, limits: Limits, path: Path | None) -> Loaded:
    if not text or text.isspace():
        raise InputError("The file is empty. Check the step that wrote it.")
    start = 0
    while preamble := _SOME_PREAMBLE.match(text, start):
        start = preamble.end()
        check_time()
    sign = _BY_CONTENT.match(text, start)
    # The rarer readers are imported on first use, which keeps the start of a program short.
    match sign.lastgroup if sign else _BY_SUFFIX.get(os.path.splitext(name)[1].lower()):
        case "qasm":
            return read_qasm(text, name, limits, path)
        case "qc":
            from pzxsum.formats.qc import read_qc

            return read_qc(text, name, limits)
        case "quipper":
            from pzxsum.formats.quipper import read_quipper

            return read_quipper(text, name, limits)
        case "diagram":
            from pzxsum.formats.diagrams.reader import read_diagram

            return read_diagram(text, name, limits)
    raise InputError("The format is unknown. Give OpenQASM 2 or 3, .qc, Quipper or PyZX's diagram JSON.")
