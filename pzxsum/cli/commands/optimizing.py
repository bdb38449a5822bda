"""optimize."""

import os

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Measurement, Reset

import pzxsum
from pzxsum.cli.commands.files import delivered, mention_lost_ancillas, read, require_writable
from pzxsum.cli.commands.keywords import keywords, parameters
from pzxsum.cli.options import FORMAT_BY_SUFFIX, STANDARD_STREAM, Options
from pzxsum.cli.printing import Result, tell
from pzxsum.diagrams.binding import bound_circuit
from pzxsum.errors import InputError
from pzxsum.formats import graph_to_json
from pzxsum.synthesis.counting import GateCounts, gate_counts

_FORMATS = {suffix: format_ for suffix, format_ in FORMAT_BY_SUFFIX.items() if format_ != "latex"}
_NOUNS = ("T-count", "two-qubit gates", "all gates")


def _output_format(options: Options) -> str:
    require_writable(options.out, options)
    suffix = ".qasm" if options.out == STANDARD_STREAM else os.path.splitext(options.out)[1].lower()
    if suffix not in _FORMATS:
        raise InputError(
            f"The name {options.out!r} is not that of a circuit or a diagram. End it in one of {' '.join(_FORMATS)}."
        )
    return _FORMATS[suffix]


def _diagram_text(circuit: Circuit) -> str:
    if circuit.bits or any(isinstance(gate, Reset) for gate in circuit.gates):
        is_measured = any(isinstance(gate, Measurement) for gate in circuit.gates)
        circuit = pzxsum.to_circuit(circuit)  # The same gates, or a refusal of what is not one linear map.
        if is_measured:
            tell("The final measurements are left out, because a diagram is a linear map.")
    return graph_to_json(circuit.to_graph())


def _counts_text(before: GateCounts | None, after: GateCounts) -> str:
    starts = ("",) * len(after) if before is None else [f"{count} -> " for count in before]
    return ", ".join(f"{noun} {start}{end}" for noun, start, end in zip(_NOUNS, starts, after, strict=True))


def optimize(options: Options) -> Result:
    format_, source = _output_format(options), read(options)
    before = None  # A diagram has no gates to count.
    if isinstance(source, Circuit):
        values = parameters(options)
        before = gate_counts(bound_circuit(source, values) if values else source)
    circuit = pzxsum.optimize(source, **keywords(options, "effort", "seed"))
    text = pzxsum.to_qasm(circuit, global_phase=False) if format_ == "qasm" else _diagram_text(circuit)
    written, after = delivered(text, format_, options), gate_counts(circuit)
    mention_lost_ancillas(source)
    counts = _counts_text(before, after)
    if options.out == STANDARD_STREAM and not options.json:
        tell(counts)
    fields = {"before": None if before is None else before._asdict(), "after": after._asdict()}
    return Result(written.text or counts, fields | written.fields)
