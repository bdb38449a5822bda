"""Results to standard output, and messages to standard error."""

import codecs
import io
import json
import math
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from enum import IntEnum
from typing import Any, NamedTuple, TextIO

from pzxsum import __version__
from pzxsum.errors import InputError

_ASCII_SPELLINGS = dict(zip("π√Σ·×⟩⟨≈ω…†", "pi sqrt Sum * * > < ~ omega ... ^dagger".split(), strict=True))  # noqa: SIM905


def _as_keyword(setting: str) -> str:
    """A pattern for the setting by itself, or with the call that it ends."""
    return rf"[\w.]+\([^()]*\b{setting}\)|\b{setting}"


_FLAGS_FOR_KEYWORDS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"load it with a higher Limits\((\w+)=\.\.\.\)": r"pass a higher --limit \1=N",
    r"parameters=\{'([^']*)': \.\.\.\}": r"--parameter \1=VALUE",
    r"(?<=The timeout) of \S+ s(?= ran out)": "",  # The call was given only what reading had left.
    r"(?<=aise )timeout\b": "--timeout",
    r"\bmax_memory\b": "--max-memory",
    r"(?<=with )executor\b": "--scheduler",
    r"\bexact=True": "--exact",
    r"\bup_to_global_phase=False": "--strict-phase",
    _as_keyword("up_to_scalar=True"): "--up-to-scalar",
    _as_keyword("global_phase=False"): "--no-global-phase",
    _as_keyword("extractable=True"): "--extractable",
    r"ask to overwrite it": "pass --overwrite",
    r"\bancillas=range\((\d+), (\d+)\)": lambda match: f"--ancillas {match[1]}-{int(match[2]) - 1}",
}


class Status(IntEnum):
    SUCCESS = 0
    DIFFERENT = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 70


class Result(NamedTuple):
    """What a command has to say, as text and as the fields of a JSON object."""

    text: str
    fields: dict[str, Any]
    status: Status = Status.SUCCESS


def _finite(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def show(result: Result, command: str, *, as_json: bool) -> None:
    document = {"version": __version__, "command": command, **result.fields}
    text = json.dumps(_finite(document)) if as_json else result.text
    try:
        if text:
            _write(sys.stdout, text.removesuffix("\n"))
    except BrokenPipeError:
        pass  # The reader has all that it wants, and the exit status still counts.
    except OSError as error:
        raise InputError(f"The result cannot be written ({error.strerror}). Send it elsewhere.") from error


def tell(message: str) -> None:
    with suppress(OSError):
        _write(sys.stderr, f"pzxsum: {' '.join(message.splitlines())}")


def _write(stream: TextIO | None, line: str) -> None:
    if stream is None:
        return
    try:
        print(line, file=stream, flush=True)
    except OSError:
        # Python flushes once more on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def in_terms_of_flags(message: str) -> str:
    """The library's advice names its keywords; at the command line the reader needs the flags."""
    for keyword, flag in _FLAGS_FOR_KEYWORDS.items():
        message = re.sub(keyword, flag, message)
    return message


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_ASCII_SPELLINGS.get(c, ascii(c)[1:-1]) for c in characters), error.end


def make_streams_tolerant() -> None:
    """Mathematical signs are spelt out for a terminal whose encoding lacks them."""
    codecs.register_error("pzxsum", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pzxsum")
