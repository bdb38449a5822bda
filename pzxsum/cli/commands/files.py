"""The files that a command names."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import cast

from pyzx.circuit import Circuit
from pyzx.graph.base import BaseGraph

from pzxsum.budget import Budget
from pzxsum.cli.options import STANDARD_STREAM, Options
from pzxsum.cli.parsing import Radians, once_each
from pzxsum.cli.printing import Result, tell
from pzxsum.errors import InputError
from pzxsum.formats import Limits, load, loads, write_whole
from pzxsum.formats.clock import on_the_clock
from pzxsum.formats.files import read_stream
from pzxsum.formats.loading import Loaded


def read_all(names: Sequence[str], options: Options, budget: Budget | None = None) -> list[Loaded]:
    """Starts the command's clock too, as `options.budget`."""
    if names.count(STANDARD_STREAM) > 1:
        raise InputError("Standard input can be read only once. Give a path for the other files.")
    limits = Limits(**once_each(options.limit or (), "The limit"))
    options.budget = budget or Budget(options.timeout)
    with on_the_clock(options.budget):
        sources = [
            _read_piped(limits) if name == STANDARD_STREAM else load(name, limits=limits) for name in names
        ]
    symbols = {name for g in sources if isinstance(g, BaseGraph) for name in g.var_registry.vars()}
    for name, value in options.parameter or ():
        if isinstance(value, Radians) and name in symbols:
            raise InputError(f"The symbol {name} is in units of π already. Leave out pi, as in {name}=1/4.")
    return sources


def read(options: Options) -> Loaded:
    return read_all([options.file], options)[0]


def _read_piped(limits: Limits) -> Loaded:
    if sys.stdin is None:
        raise InputError("Standard input is closed. Pipe a circuit in, or give a file's path.")
    content = read_stream(cast("io.BufferedReader", sys.stdin.buffer), limits)
    return loads(bytes(content), name="<stdin>", limits=limits)


def require_writable(path: str, options: Options) -> None:
    """Refuses before the work what `write` would refuse after it."""
    if path == STANDARD_STREAM:
        return
    if os.path.exists(path) and not options.overwrite:
        raise InputError(f"{path} exists already. Choose another name, or pass --overwrite.")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"The folder of {path} does not exist. Create it, or choose another path.")


def write(path: str, content: str | bytes, options: Options) -> None:
    if isinstance(content, str):
        content = (content.removesuffix("\n") + "\n").encode()
    # Ctrl-C ends the process on the spot, which here would leave the draft behind.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        write_whole(path, content, overwrite=options.overwrite)
    finally:
        signal.signal(signal.SIGINT, handler)


def delivered(text: str, format_: str, options: Options) -> Result:
    if options.out == STANDARD_STREAM:
        return Result(text, {"format": format_, "content": text})
    write(options.out, text, options)
    return Result("", {"format": format_, "file": options.out})


def mention_lost_ancillas(source: Loaded) -> None:
    if isinstance(source, Circuit) and source.ancillas:
        tell(f"The output cannot record that qubits {','.join(map(str, source.ancillas))} are ancillas.")
