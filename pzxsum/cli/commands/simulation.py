"""simulate, sample, amplitude, probability, expectation and plan."""

from collections import Counter
from dataclasses import asdict

import pzxsum
from pzxsum.cli.commands.files import read
from pzxsum.cli.commands.keywords import keywords
from pzxsum.cli.commands.scalars import scalar_result
from pzxsum.cli.options import Options
from pzxsum.cli.printing import Result


def _counted(counts: Counter[str]) -> Result:
    ordered = dict(sorted(counts.items(), key=lambda entry: (-entry[1], entry[0])))
    return Result("\n".join(f"{outcome} {count}" for outcome, count in ordered.items()), {"counts": ordered})


def simulate(options: Options) -> Result:
    simulation = pzxsum.simulate(read(options), **keywords(options, "input", "shots", "seed"))
    counted = _counted(simulation.counts)
    text = counted.text if simulation.outcome is None else simulation.outcome
    return Result(text, {"outcome": simulation.outcome, **counted.fields})


def sample(options: Options) -> Result:
    return _counted(pzxsum.sample(read(options), **keywords(options, "input", "shots", "seed")))


def amplitude(options: Options) -> Result:
    return scalar_result(
        pzxsum.amplitude(
            read(options), options.bits, **keywords(options, "input", "rules", "method", "exact")
        )
    )


def probability(options: Options) -> Result:
    return scalar_result(
        pzxsum.probability(read(options), options.outcome, **keywords(options, "input", "method", "exact"))
    )


def expectation(options: Options) -> Result:
    return scalar_result(
        pzxsum.expectation(read(options), options.pauli, **keywords(options, "input", "method", "exact"))
    )


def plan(options: Options) -> Result:
    plan = pzxsum.plan(read(options), options.bits, **keywords(options, "input", "rules", "method", "exact"))
    return Result(str(plan), asdict(plan))
