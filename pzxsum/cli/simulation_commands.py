"""simulate, sample, amplitude, probability, expectation and plan."""

from collections import Counter
from dataclasses import asdict

import pzxsum
from pzxsum.cli import parsing
from pzxsum.cli.files import read
from pzxsum.cli.options import RUNNING, Commands, Options, add_command, keywords
from pzxsum.cli.printing import Result, scalar_result

_SAMPLING = ("file", "--input", "--shots", "--seed", *RUNNING)
_EVALUATING = ("file", "--input", "--method", "--exact", *RUNNING)
_OUTPUT_HELP = "the output state, one of 0 1 + - for each qubit, qubit 0 first"


def add_commands(commands: Commands) -> None:
    add_command(commands, "simulate", _simulate, "print the outcome if certain, or else samples", *_SAMPLING)
    add_command(commands, "sample", _sample, "draw outcomes and count them", *_SAMPLING)
    add_command(
        commands, "amplitude", _amplitude, "compute the amplitude of one output", *_EVALUATING, "--rules"
    ).add_argument("bits", type=parsing.bit_string, metavar="BITS", help=_OUTPUT_HELP)
    add_command(
        commands, "probability", _probability, "compute the probability of an outcome", *_EVALUATING
    ).add_argument(
        "outcome",
        type=parsing.by_position,
        metavar="OUTCOME",
        help="all bits, as in 0110, or some, as in 0=1,3=0: the classical bits if the circuit measures, "
        "and else the qubits",
    )
    add_command(
        commands, "expectation", _expectation, "compute a Pauli operator's expectation value", *_EVALUATING
    ).add_argument(
        "pauli",
        type=parsing.by_position,
        metavar="PAULI",
        help="one of I X Y Z for each qubit, as in ZIIX, or for some, as in 0=Z,3=X",
    )
    add_command(
        commands, "plan", _plan, "estimate the cost of an amplitude by each method", *_EVALUATING, "--rules"
    ).add_argument(
        "bits", type=parsing.bit_string, nargs="?", metavar="BITS", help=f"{_OUTPUT_HELP} (default: all 0)"
    )


def _counted(counts: Counter[str]) -> Result:
    ordered = dict(sorted(counts.items(), key=lambda entry: (-entry[1], entry[0])))
    return Result("\n".join(f"{outcome} {count}" for outcome, count in ordered.items()), {"counts": ordered})


def _simulate(options: Options) -> Result:
    simulation = pzxsum.simulate(read(options), **keywords(options, "input", "shots", "seed"))
    counted = _counted(simulation.counts)
    text = counted.text if simulation.outcome is None else simulation.outcome
    return Result(text, {"outcome": simulation.outcome, **counted.fields})


def _sample(options: Options) -> Result:
    return _counted(pzxsum.sample(read(options), **keywords(options, "input", "shots", "seed")))


def _amplitude(options: Options) -> Result:
    return scalar_result(
        pzxsum.amplitude(
            read(options), options.bits, **keywords(options, "input", "rules", "method", "exact")
        )
    )


def _probability(options: Options) -> Result:
    return scalar_result(
        pzxsum.probability(read(options), options.outcome, **keywords(options, "input", "method", "exact"))
    )


def _expectation(options: Options) -> Result:
    return scalar_result(
        pzxsum.expectation(read(options), options.pauli, **keywords(options, "input", "method", "exact"))
    )


def _plan(options: Options) -> Result:
    plan = pzxsum.plan(read(options), options.bits, **keywords(options, "input", "rules", "method", "exact"))
    return Result(str(plan), asdict(plan))
