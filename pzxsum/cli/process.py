"""From a command's arguments to its output and exit status."""

import os
import signal
import sys
import threading
import traceback
from collections.abc import Sequence
from contextlib import ExitStack
from typing import NoReturn

from pzxsum import __version__
from pzxsum.cli import circuit_commands, compare_command, simulation_commands, sum_commands
from pzxsum.cli.parsing import Parser, shield_bit_strings
from pzxsum.cli.printing import Result, Status, in_terms_of_flags, make_streams_tolerant, show, tell
from pzxsum.errors import BudgetError, ExtractionError, NotUnitaryError, PzxsumError

_STATUSES = (
    "exit status: 0 for success or equivalent, 1 for different, 2 for bad input, "
    "3 for undecided or over budget"
)


def _parser() -> Parser:
    parser = Parser(
        prog="pzxsum",
        description="Simulate and verify quantum circuits and ZX diagrams by rewriting path sums.",
        epilog=_STATUSES,
    )
    parser.add_argument("--version", action="version", version=f"pzxsum {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command", required=True)
    for module in (simulation_commands, sum_commands, circuit_commands, compare_command):
        module.add_commands(commands)
    return parser


def run(arguments: Sequence[str]) -> int:
    """Carries out one command line in this process, and returns its exit status."""
    try:
        options = _parser().parse_args(shield_bit_strings(arguments))
        with ExitStack() as options.resources:
            result: Result = options.carry_out(options)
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


def main() -> NoReturn:
    """The program `pzxsum`."""
    # Python's own handler would wait for a compilation or a kernel to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    make_streams_tolerant()
    try:
        status = run(sys.argv[1:])
    except Exception:
        # Left to Python this would exit with 1, which a script would take for "different".
        traceback.print_exc()
        tell("This is a fault in pzxsum. Please report it with the lines above.")
        status = Status.FAULT
    if status and any(not thread.daemon for thread in threading.enumerate()[1:]):
        os._exit(status)  # A worker that was called off may still be compiling.
    sys.exit(status)
