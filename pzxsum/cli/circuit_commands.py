"""verify and generate."""

from dataclasses import asdict

import pzxsum
from pzxsum.cli import parsing
from pzxsum.cli.files import STANDARD_STREAM, read_all, require_writable, write
from pzxsum.cli.options import FILE_HELP, RUNNING, Commands, Options, add_command, keywords
from pzxsum.cli.printing import Result, Status, in_terms_of_flags
from pzxsum.equivalence.verification import DEFAULT_TOLERANCE

_STATUS_OF_ANSWER = {True: Status.SUCCESS, False: Status.DIFFERENT, None: Status.UNDECIDED}


def add_commands(commands: Commands) -> None:
    _add_verify(commands)
    _add_generate(commands)


def _add_verify(commands: Commands) -> None:
    parser = add_command(
        commands, "verify", _verify, "prove two files equal, or show where they differ", *RUNNING
    )
    parser.epilog = "exit status: 0 for equivalent, 1 for different, 2 for bad input, 3 for undecided"
    parser.add_argument("a", metavar="A", help=FILE_HELP)
    parser.add_argument("b", metavar="B", help="another")
    parser.add_argument(
        "--strict-phase",
        dest="up_to_global_phase",
        action="store_false",
        help="count a global phase as a difference",
    )
    parser.add_argument("--up-to-permutation", action="store_true", help="let B's outputs come in any order")
    parser.add_argument(
        "--ancillas",
        type=parsing.qubit_list,
        metavar="QUBITS",
        help="the qubits that start in 0, as in 2,5-8, or none (default: those that the files declare)",
    )
    parser.add_argument(
        "--tolerance",
        type=float,
        metavar="DISTANCE",
        help=f"the operator-norm distance allowed (default: {DEFAULT_TOLERANCE:g} if an angle is inexact, else none)",
    )


def _verify(options: Options) -> Result:
    a, b = read_all([options.a, options.b], options)
    settings = keywords(options, "up_to_global_phase", "up_to_permutation", "ancillas", "tolerance")
    verdict = pzxsum.verify(a, b, **settings)
    phase = verdict.global_phase
    fields = asdict(verdict) | {
        "global_phase": None if phase is None else {"text": str(phase), "float": float(phase)},
        "reason": in_terms_of_flags(verdict.reason),
    }
    return Result(in_terms_of_flags(str(verdict)), fields, _STATUS_OF_ANSWER[verdict.equivalent])


def _add_generate(commands: Commands) -> None:
    summary = "write a circuit with a known answer"
    generate = commands.add_parser("generate", help=summary, description=f"{summary.capitalize()}.")
    families = generate.add_subparsers(title="families", metavar="FAMILY", required=True)
    parser = add_command(
        families,
        "hidden-shift",
        _hidden_shift,
        "write a hidden shift circuit as OpenQASM",
        "--seed",
        "--overwrite",
    )
    parser.add_argument("--qubits", type=int, required=True, metavar="N", help="the width, an even number")
    parser.add_argument(
        "--terms", type=int, required=True, metavar="N", help="the oracle's terms of top degree"
    )
    parser.add_argument("--degree", type=int, default=3, metavar="N", help="the oracle's degree (default: 3)")
    parser.add_argument("--clifford-t", action="store_true", help="use only Clifford and T gates")
    parser.add_argument("--scramble", action="store_true", help="shuffle the oracles, with extra X and SWAP")
    parser.add_argument(
        "-o",
        dest="out",
        default=STANDARD_STREAM,
        metavar="OUT",
        help="write it to a file, and print the shift",
    )


def _hidden_shift(options: Options) -> Result:
    require_writable(options.out, options)
    instance = pzxsum.hidden_shift(
        options.qubits,
        options.terms,
        options.degree,
        options.seed,
        options.clifford_t,
        scramble=options.scramble,
    )
    text = f"{pzxsum.to_qasm(instance.circuit)}// The hidden shift is {instance.shift}.\n"
    if options.out == STANDARD_STREAM:
        return Result(text, {"shift": instance.shift, "content": text})
    write(options.out, text, options)
    return Result(instance.shift, {"shift": instance.shift, "file": options.out})
