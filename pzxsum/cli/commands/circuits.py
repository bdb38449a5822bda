"""verify and generate."""

from dataclasses import asdict

import pzxsum
from pzxsum.cli.commands.files import read_all, require_writable, write
from pzxsum.cli.commands.keywords import keywords
from pzxsum.cli.options import STANDARD_STREAM, Options
from pzxsum.cli.printing import Result, Status, in_terms_of_flags
from pzxsum.errors import BudgetError

_STATUS_OF_ANSWER = {True: Status.SUCCESS, False: Status.DIFFERENT, None: Status.UNDECIDED}


def _verdict(options: Options) -> pzxsum.Verdict:
    try:
        a, b = read_all([options.a, options.b], options)
    except BudgetError as error:
        return pzxsum.Verdict(equivalent=None, reason=str(error))
    settings = keywords(
        options, "up_to_global_phase", "up_to_permutation", "up_to_scalar", "ancillas", "tolerance"
    )
    return pzxsum.verify(a, b, **settings)


def verify(options: Options) -> Result:
    verdict = _verdict(options)
    phase = verdict.global_phase
    fields = asdict(verdict) | {
        "global_phase": None if phase is None else {"text": str(phase), "float": float(phase)},
        "reason": in_terms_of_flags(verdict.reason),
    }
    return Result(in_terms_of_flags(str(verdict)), fields, _STATUS_OF_ANSWER[verdict.equivalent])


def hidden_shift(options: Options) -> Result:
    require_writable(options.out, options)
    instance = pzxsum.hidden_shift(
        options.qubits,
        options.terms,
        options.degree,
        options.seed,
        options.clifford_t,
        scramble=options.scramble,
    )
    qasm = pzxsum.to_qasm(instance.circuit, global_phase=options.global_phase)
    text = f"{qasm}// The hidden shift is {instance.shift}.\n"
    if options.out == STANDARD_STREAM:
        return Result(text, {"shift": instance.shift, "content": text})
    write(options.out, text, options)
    return Result(instance.shift, {"shift": instance.shift, "file": options.out})
