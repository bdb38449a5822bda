"""From a command's arguments to its output and exit status."""

import gc
import importlib
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import NoReturn

from pzxsum.cli.grammar import command_parser
from pzxsum.cli.parsing import shield_bit_strings
from pzxsum.cli.printing import Result, Status, in_terms_of_flags, make_streams_tolerant, show, tell
from pzxsum.errors import BudgetError, ExtractionError, NotUnitaryError, PzxsumError


def run(arguments: Sequence[str], after_imports: Callable[[], None] = lambda: None) -> int:
    """Carries out one command line in this process, and returns its exit status."""
    try:
        options = command_parser().parse_args(shield_bit_strings(arguments))
        module, function = options.carry_out.split(".")
        carry_out = getattr(importlib.import_module(f"pzxsum.cli.commands.{module}"), function)
        after_imports()
        with ExitStack() as options.resources:
            result: Result = carry_out(options)
        show(result, options.command, as_json=options.json)
        return result.status
    except SystemExit:  # After --help or --version.
        return Status.SUCCESS
    except MemoryError:
        tell("The machine ran out of memory. Set a lower --max-memory.")
        return Status.UNDECIDED
    except PzxsumError as error:
        tell(in_terms_of_flags(str(error)))
        gave_up = isinstance(error, BudgetError | ExtractionError) and not isinstance(error, NotUnitaryError)
        return Status.UNDECIDED if gave_up else Status.BAD_INPUT


def _resume_collection() -> None:
    """What the imports made stays alive, so no search for cycles need ever visit it."""
    gc.freeze()
    gc.enable()


def main() -> NoReturn:
    """The program `pzxsum`."""
    # Python's own handler would wait for a kernel to return, and print a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    make_streams_tolerant()
    gc.disable()
    try:
        status = run(sys.argv[1:], _resume_collection)
    except Exception:
        # Left to Python this would exit with 1, which a script would take for "different".
        sys.excepthook(*sys.exc_info())
        tell("This is a fault in pzxsum. Please report it with the lines above.")
        status = Status.FAULT
    if status and any(not thread.daemon for thread in threading.enumerate()[1:]):
        os._exit(status)  # A worker that was called off may be inside another library.
    sys.exit(status)
