"""Any source as a sum, a matrix, a tensor network, a diagram, a circuit or OpenQASM."""

import copy
from typing import Any

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Measurement
from pyzx.graph.base import BaseGraph

from pzxsum import formats
from pzxsum.arguments import checked_flag
from pzxsum.budget import Budget
from pzxsum.circuits.gates import GlobalPhase
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.lowering.malformed import naming_malformed_gates
from pzxsum.circuits.parameters import Parameters
from pzxsum.diagrams import to_graph as diagrams
from pzxsum.diagrams.binding import bound_circuit
from pzxsum.diagrams.unknown_scalar import with_known_scalar
from pzxsum.errors import InputError
from pzxsum.evaluation import tensors
from pzxsum.evaluation.trees.network import Array
from pzxsum.pathsum import PathSum
from pzxsum.simulation.matrices import program_matrix
from pzxsum.sources import Source, as_sum, keeps_its_qubits, read_source, resolve


def from_circuit(
    circuit: Source,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> PathSum:
    """The sum with exactly the source's matrix, global phase included. Final measurements are ignored.

    Args:
        circuit: A `pyzx.Circuit`, a PyZX graph, a `PathSum`, a file's path, or a Qiskit or quimb circuit.
        parameters: A value for each symbol: in units of π for PyZX's, and in radians for the others.
        timeout, max_memory: Limits in seconds and bytes; past one, `BudgetError` is raised.

    Raises:
        UnsupportedError: The circuit measures midway, resets, has a condition or an unbound symbol.

    >>> circuit = Circuit(2)
    >>> circuit.add_gate("HAD", 0)
    >>> circuit.add_gate("CNOT", 0, 1)
    >>> print(from_circuit(circuit))
    1/√2 · Σ_{x0,x1,x2} (-1)^(x0·x2) |x2, x1 + x2⟩⟨x0, x1|
    """
    return as_sum(circuit, parameters, Budget(timeout, max_memory))


def from_graph(
    g: Source,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> PathSum:
    """The sum with exactly the diagram's matrix, scalar included. The diagram may be in any form.

    This is `from_circuit` under another name, and takes any source too.

    Args:
        parameters: A value for each symbol: in units of π in a phase, and the number itself in a label.

    Raises:
        UnsupportedError: The diagram has a ground vertex, an unknown scalar or an unbound symbol.

    >>> circuit = Circuit(1)
    >>> circuit.add_gate("HAD", 0)
    >>> print(from_graph(circuit.to_graph()))
    1/√2 · Σ_{x0,x1} (-1)^(x0·x1) |x1⟩⟨x0|
    """
    return as_sum(g, parameters, Budget(timeout, max_memory))


def to_matrix(
    ps: Source,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> Array:
    """The source's matrix, scalar included, with a row for each output. Wire 0 is the most significant bit.

    The arguments are as for `from_circuit`.

    >>> to_matrix(PathSum.x()).real.tolist()
    [[0.0, 1.0], [1.0, 0.0]]
    """
    budget = Budget(timeout, max_memory)
    resolved = resolve(ps, parameters, budget)
    if isinstance(resolved, Circuit):
        return program_matrix(lower(resolved, parameters, budget).linear_map(), budget)
    return tensors.to_matrix(resolved, budget)


def to_quimb(
    ps: Source,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> Any:
    """A `quimb.tensor.TensorNetwork` of the same value. Output i is the index `k{i}`, and input i is `b{i}`.

    A variable is one index that many tensors may share, so pass `output_inds` when contracting. The
    arguments are as for `from_circuit`; the limits cover making the sum.

    >>> network = to_quimb(PathSum.x())
    >>> network.contract(output_inds=["k0", "b0"]).data.real.round().tolist()
    [[0.0, 1.0], [1.0, 0.0]]
    """
    return tensors.to_quimb(as_sum(ps, parameters, Budget(timeout, max_memory)))


def to_graph(
    ps: Source,
    *,
    h_boxes: bool | None = None,
    extractable: bool = False,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> BaseGraph[Any, Any]:
    """A PyZX diagram of the source's sum, with exactly its matrix, scalar included.

    By default the diagram draws the sum as it is written. If rewriting has destroyed its flow, PyZX's
    `extract_circuit` fails on it; pass `extractable=True`, or call `to_circuit`.

    Args:
        h_boxes: By default the diagram is plain ZX, with phase gadgets, but for an H-box in place of each
            term of over six factors. True draws every non-Clifford product as an H-box. False allows
            none: a long product then takes extra spiders, in proportion to its length.
        extractable: Draw the circuit that `to_circuit` finds, as a plain ZX diagram that `full_reduce` and
            `extract_circuit` always take. The sum must be a unitary times a number other than 0.
        parameters, timeout, max_memory: As for `from_circuit`. The limits cover making the sum, and finding
            its circuit.

    Raises:
        NotUnitaryError, ExtractionError: With `extractable=True`, as for `to_circuit`.

    >>> to_graph(PathSum.h()).to_matrix(strategy="naive").real.round(3)
    array([[ 0.707,  0.707],
           [ 0.707, -0.707]])
    """
    h_boxes = None if h_boxes is None else checked_flag("h_boxes", h_boxes)
    budget = Budget(timeout, max_memory)
    if not checked_flag("extractable", extractable):
        return diagrams.to_graph(as_sum(ps, parameters, budget), h_boxes=h_boxes)
    if h_boxes:
        raise InputError("PyZX cannot extract a diagram with H-boxes. Drop h_boxes=True or extractable=True.")
    from pzxsum.synthesis.extraction.diagrams import extractable_graph  # Simulation needs none of it.

    return extractable_graph(as_sum(ps, parameters, budget), budget)


def _own_gates(circuit: Circuit, up_to_scalar: bool, parameters: Parameters) -> Circuit:
    """A copy without symbols and final measurements."""
    dropped = (Measurement, GlobalPhase) if up_to_scalar else Measurement
    plain = Circuit(circuit.qubits, circuit.name)
    plain.gates = [copy.copy(gate) for gate in circuit.gates if not isinstance(gate, dropped)]
    return bound_circuit(plain, parameters)


def to_circuit(
    ps: Source,
    *,
    up_to_scalar: bool = False,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> Circuit:
    """A circuit with exactly the source's matrix, global phase included.

    A source that is a unitary circuit keeps its gates, without final measurements; pass `reduce(source)`
    to have new ones found. A sum gets the best of several circuits, by T-count and then by two-qubit gates:
    the one that it came from, if it remembers that, and those that synthesis finds and `verify` confirms.
    No qubit is added.

    Args:
        up_to_scalar: Take a unitary times any number other than 0, such as a diagram whose scalar was dropped
            or is marked unknown. The circuit then has no `GlobalPhase` gate.
        parameters, timeout, max_memory: As for `from_circuit`. Without a timeout the check is given two
            minutes.

    Raises:
        NotUnitaryError: The source is provably not unitary.
        ExtractionError: No circuit was found, or the one found could not be confirmed.

    >>> to_circuit(PathSum.h() @ PathSum.z() @ PathSum.h()).gates
    [NOT(0)]
    """
    from pzxsum.synthesis.extraction import circuits  # Simulation needs none of it.

    budget = Budget(timeout, max_memory)
    up_to_scalar = checked_flag("up_to_scalar", up_to_scalar)
    read = with_known_scalar(read_source(ps, parameters, budget), up_to_scalar)
    if isinstance(read, Circuit) and keeps_its_qubits(lower(read, parameters, budget).linear_map()):
        return _own_gates(read, up_to_scalar, parameters)
    return circuits.to_circuit(as_sum(read, parameters, budget), up_to_scalar, budget)


def to_qasm(circuit: Source, *, global_phase: bool = True, parameters: Parameters = None) -> str:
    """OpenQASM 2 for a circuit, or OpenQASM 3 for what version 2 lacks, such as most tests of bits.

    Exact angles are written as multiples of `pi`, and others at full precision. Registers keep their names
    where those are legal. Ancillas and layouts are not written. Without `parameters`, a file's inputs
    stay inputs.

    Args:
        circuit: A `pyzx.Circuit`, a circuit file's path, or a Qiskit or quimb circuit.
        global_phase: False leaves out what only makes the global phase. In OpenQASM 2 that is a few gates,
            which other tools would count: two more rotations for one `rz(pi/4)`.
        parameters: As for `from_circuit`.

    Raises:
        UnsupportedError: A symbol has no value, or a gate (such as a postselection) has no form in OpenQASM.

    >>> circuit = Circuit(2)
    >>> circuit.add_gate("CPhase", 0, 1, 0.125)
    >>> print(to_qasm(circuit))
    OPENQASM 2.0;
    include "qelib1.inc";
    qreg q[2];
    cu1(pi/8) q[0], q[1];
    """
    global_phase = checked_flag("global_phase", global_phase)
    read = read_source(circuit, parameters)
    if not isinstance(read, Circuit):
        raise InputError("A sum or a diagram has no gates to write. Find a circuit for it with to_circuit().")
    with naming_malformed_gates(read):
        bound = bound_circuit(read, parameters) if parameters else read
        return formats.to_qasm(bound, global_phase=global_phase)
