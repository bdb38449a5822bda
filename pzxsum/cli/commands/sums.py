"""reduce and convert."""

import os
from typing import Any

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Measurement, Reset
from pyzx.symbolic import Poly

import pzxsum
from pzxsum.cli.commands.files import delivered, mention_lost_ancillas, read, require_writable
from pzxsum.cli.commands.keywords import keywords, limits_left, parameters
from pzxsum.cli.commands.scalars import scalar_fields
from pzxsum.cli.options import FORMAT_BY_SUFFIX, STANDARD_STREAM, Options
from pzxsum.cli.printing import Result, tell
from pzxsum.diagrams.binding import bound_circuit
from pzxsum.diagrams.unknown_scalar import with_known_scalar
from pzxsum.errors import InputError
from pzxsum.formats import graph_to_json
from pzxsum.formats.loading import Loaded
from pzxsum.pathsum import PathSum, checked_bits


def _output_format(options: Options) -> str:
    require_writable(options.out, options)
    chosen: str | None = options.format or FORMAT_BY_SUFFIX.get(os.path.splitext(options.out)[1].lower())
    if chosen is None:
        raise InputError(
            f"The name {options.out!r} does not say which format to write. "
            f"Pass --format, or end it in one of {' '.join(FORMAT_BY_SUFFIX)}."
        )
    return chosen


def _check_flags(format_: str | None, options: Options) -> None:
    """A flag for another format than the one written would be ignored without a word."""
    for flag, is_given, needed, what in (
        ("--no-global-phase", not options.global_phase, "qasm", "OpenQASM"),
        ("--up-to-scalar", options.up_to_scalar, "qasm", "a circuit"),
        ("--extractable", options.extractable, "json", "a diagram"),
    ):
        if is_given and format_ != needed:
            raise InputError(
                f"{flag} is for writing {what}. Drop it, or name an output that ends in .{needed}."
            )


def _as_sum(source: Loaded, format_: str | None, options: Options) -> PathSum:
    if format_ == "qasm":
        source = with_known_scalar(source, options.up_to_scalar)
    ps = pzxsum.from_circuit(source, **keywords(options))
    if isinstance(source, Circuit) and any(isinstance(gate, Measurement) for gate in source.gates):
        tell("The final measurements are left out, because a sum is a linear map.")
    return ps


def _extracting(options: Options, flag: str) -> dict[str, Any]:
    return limits_left(options) | ({flag: True} if getattr(options, flag) else {})


def _sum_text(ps: PathSum, format_: str, options: Options) -> str:
    if format_ == "latex":
        return ps.to_latex()
    if format_ == "json":
        return graph_to_json(
            pzxsum.to_graph(ps, **_extracting(options, "extractable") if options.extractable else {})
        )
    circuit = pzxsum.to_circuit(ps, **_extracting(options, "up_to_scalar"))
    return pzxsum.to_qasm(circuit, global_phase=options.global_phase)


def _sum_fields(ps: PathSum) -> dict[str, Any]:
    return {
        "sum": str(ps),
        "scalar": scalar_fields(ps.scalar),
        "variables": len(ps.variables),
        "terms": len(ps.terms),
        "non_clifford": ps.non_clifford_count,
        "basis_state": ps.basis_state(),
    }


def reduce(options: Options) -> Result:
    if options.out is None and (options.format or options.overwrite):
        raise InputError("--format and --overwrite are about the output file. Name one with -o.")
    if options.trace and options.out == STANDARD_STREAM:
        raise InputError("--trace and -o - both want standard output. Give -o the name of a file.")
    format_ = None if options.out is None else _output_format(options)
    _check_flags(format_, options)
    ps = _as_sum(read(options), format_, options)
    if options.input is not None:
        ps @= pzxsum.ket(checked_bits(options.input, "input", len(ps.inputs)))
    if options.trace:
        trace = pzxsum.trace(ps, options.rules, options.seed, **limits_left(options))
        residual, shown = trace.result, _traced(trace, options)
    else:
        residual = pzxsum.reduce(ps, options.rules, options.seed, **limits_left(options))
        shown = Result("" if format_ else str(residual), {})
    written = delivered(_sum_text(residual, format_, options), format_, options) if format_ else shown
    fields = _sum_fields(residual) | shown.fields | written.fields if options.json else {}
    return Result(shown.text or written.text, fields)


def _traced(trace: pzxsum.Trace, options: Options) -> Result:
    """Each form replays the whole run, so only the one that is asked for is made."""
    if not options.json:
        return Result(str(trace), {})
    steps = [{"rule": step.rule.name, "variables": step.variables, "sum": str(step.sum)} for step in trace]
    return Result("", {"start": str(trace.start), "steps": steps})


def convert(options: Options) -> Result:
    format_ = _output_format(options)
    _check_flags(format_, options)
    source = read(options)
    mention_lost_ancillas(source)
    return delivered(_converted(source, format_, options), format_, options)


def _converted(source: Loaded, format_: str, options: Options) -> str:
    """Where the format can hold the source as it stands, its shape is kept, and its symbols unless bound."""
    values, keeps_diagram = parameters(options), format_ == "json" and not options.extractable
    if not isinstance(source, Circuit):
        if keeps_diagram and not values:
            return graph_to_json(source)
    elif format_ == "qasm":
        return pzxsum.to_qasm(source, global_phase=options.global_phase, parameters=values)
    elif keeps_diagram and not source.bits and not any(isinstance(gate, Reset) for gate in source.gates):
        bound = bound_circuit(source, values) if values or _has_formula(source) else source
        return graph_to_json(bound.to_graph())
    return _sum_text(_as_sum(source, format_, options), format_, options)


def _has_formula(circuit: Circuit) -> bool:
    """Whether an angle is not a polynomial in the inputs, so that a diagram could not hold it."""
    phases = [phase for gate in circuit.gates if isinstance(phase := getattr(gate, "phase", None), Poly)]
    return any(getattr(symbol, "evaluator", None) for phase in phases for symbol in phase.free_vars())
