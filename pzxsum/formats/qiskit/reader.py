"""Qiskit's circuits as sources. Importing this module does not import Qiskit."""

import sys
from collections.abc import Mapping
from typing import Any

from pzxsum.arguments import checked_radians
from pzxsum.circuits.loaded import Layout, LoadedCircuit
from pzxsum.circuits.parameters import by_name
from pzxsum.errors import InputError
from pzxsum.formats.angles.phases import with_one_global_phase
from pzxsum.formats.clock import timed
from pzxsum.formats.limits import Limits, checked_limits, require_within

_MOST_NAMES_SHOWN = 10


def is_qiskit_circuit(obj: object) -> bool:
    """Whether this is a `QuantumCircuit`. There can be none unless Qiskit has been imported.

    >>> is_qiskit_circuit("bell.qasm")
    False
    """
    kind = getattr(sys.modules.get("qiskit"), "QuantumCircuit", None)
    return kind is not None and isinstance(obj, kind)


def from_qiskit(
    qc: Any, *, parameters: Mapping[Any, Any] | None = None, limits: Limits | None = None
) -> LoadedCircuit:
    """A `QuantumCircuit` as a PyZX circuit with the same matrix, global phase included.

    Qubits and bits keep their indices, so qubit 0 becomes the most significant. `parameters` gives radians
    for each unbound parameter, by name or by object, or a sequence for a whole `ParameterVector`.

    Raises:
        InputError: a parameter is unbound, an operation is unsupported, or the circuit is past `limits`.

    >>> import math, qiskit
    >>> qc = qiskit.QuantumCircuit(1)
    >>> _ = qc.rz(qiskit.circuit.Parameter("a"), 0)
    >>> from_qiskit(qc, parameters={"a": math.pi / 4}).gates
    [T(0), GlobalPhase(phase=-1/8)]
    """
    if not is_qiskit_circuit(qc):
        raise InputError(f"A {type(qc).__name__} is not a Qiskit QuantumCircuit.")
    from pzxsum.formats.qiskit.operations import Translator

    by_name(parameters)
    limits = checked_limits(limits)
    require_within(limits, "qubits", max(qc.num_qubits, qc.num_clbits))
    circuit = LoadedCircuit(
        qc.num_qubits,
        qc.name,
        qc.num_clbits,
        quantum_registers=_registers(qc.qregs, qc.qubits),
        classical_registers=_registers(qc.cregs, qc.clbits),
        layout=_layout(qc),
    )
    try:
        circuit.gates = with_one_global_phase(Translator(limits).whole(_bound(qc, parameters or {})))
    except RecursionError:
        raise InputError(
            "The circuit is nested more deeply than Python's stack allows. Decompose it."
        ) from None
    return circuit


def _registers(registers: list[Any], wires: list[Any]) -> tuple[tuple[str, int], ...]:
    """The registers, unless they overlap or leave gaps, which names and sizes cannot tell."""
    if [wire for register in registers for wire in register] != list(wires):
        return ()
    return tuple((register.name, register.size) for register in registers)


def _layout(qc: Any) -> Layout | None:
    if qc.layout is None:
        return None
    initial = qc.layout.initial_index_layout(filter_ancillas=True)
    return Layout(tuple(initial), tuple(qc.layout.routing_permutation()))


def _loop_variables(qc: Any) -> set[Any]:
    variables = set()
    for instruction in timed(qc.data):
        operation = instruction.operation
        if operation.name == "for_loop" and hasattr(operation, "blocks"):
            variables.add(operation.params[1])
        variables.update(*map(_loop_variables, getattr(operation, "blocks", ())))
    return variables


def _bound(qc: Any, parameters: Mapping[Any, Any]) -> Any:
    if not qc.parameters:
        return qc
    given = {}
    for key, value in parameters.items():
        name = str(getattr(key, "name", key))
        if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1:
            given.update({f"{name}[{index}]": element for index, element in enumerate(value)})
        else:
            given[name] = value
    counters = _loop_variables(qc)
    free = [parameter for parameter in qc.parameters if parameter not in counters]
    if unbound := [parameter.name for parameter in free if parameter.name not in given]:
        more = f" and {len(unbound) - _MOST_NAMES_SHOWN} more" if len(unbound) > _MOST_NAMES_SHOWN else ""
        raise InputError(
            f"The circuit has unbound parameters: {', '.join(unbound[:_MOST_NAMES_SHOWN])}{more}. "
            f"Give them in radians, as in parameters={{{unbound[0]!r}: 0.5}}."
        )
    values = {
        parameter: checked_radians(f"The parameter {parameter.name}", given[parameter.name])
        for parameter in timed(free)
    }
    try:
        return qc.assign_parameters(values)
    except Exception as error:  # Qiskit raises several unrelated classes here.
        raise InputError(f"Qiskit cannot bind these parameters ({error}). Check their values.") from error
