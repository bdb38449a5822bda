"""`compare_circuits`."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from pyzx.circuit import Circuit

from pzxsum.budget import Budget
from pzxsum.circuits.gates import GlobalPhase
from pzxsum.circuits.loaded import LoadedCircuit
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.parameters import Parameters
from pzxsum.comparison.circuits.methods import CIRCUIT_METHODS
from pzxsum.comparison.circuits.trials import prove, run_method
from pzxsum.comparison.problem import Problem, pose, reading_budget
from pzxsum.comparison.results import Comparison
from pzxsum.comparison.row import PROVED, UNPROVED, WRONG, Row
from pzxsum.comparison.selection import names_or_functions
from pzxsum.diagrams.unknown_scalar import with_known_scalar
from pzxsum.equivalence.problem.operands import is_unitary
from pzxsum.errors import InputError
from pzxsum.pathsum import PathSum
from pzxsum.sources import Source, read_source

if TYPE_CHECKING:
    from pzxsum.comparison.isolation.worker import Runner

_PROOFS = {True: PROVED, False: WRONG, None: UNPROVED}
_NO_UNITARY = "so it is not a unitary, and has no circuit. Compare what simplifying leaves of it instead."


def _unitary(source: Source, parameters: Parameters, timeout: float | None) -> Source:
    """The same task for all: no ancillas, no layout, and no global phase that PyZX would make gates of."""
    read = with_known_scalar(read_source(source, parameters, reading_budget(timeout)), up_to_scalar=True)
    bare = pose(read, None, None, parameters, timeout)[0].source
    if isinstance(bare, Circuit):
        if not is_unitary(lower(bare).linear_map()):
            raise InputError(f"The circuit initialises or postselects a qubit, {_NO_UNITARY}")
        circuit = LoadedCircuit(bare.qubits, bare.name)
        circuit.gates = [gate for gate in bare.gates if not isinstance(gate, GlobalPhase)]
        return circuit
    inputs, outputs = (
        (bare.inputs, bare.outputs) if isinstance(bare, PathSum) else (bare.inputs(), bare.outputs())
    )
    if len(inputs) != len(outputs):
        raise InputError(f"The source has {len(inputs)} inputs and {len(outputs)} outputs, {_NO_UNITARY}")
    return bare


def _row(run: "Runner", name: str, method: Any, problem: Problem, budget: Budget) -> Row:
    facts = run(partial(run_method, method, problem), budget)
    if (circuit := facts.pop("circuit", None)) is None:
        return Row(name, **facts)
    if method == "input":  # Handing it back is no work to time.
        facts |= dict.fromkeys(("seconds", "simplify_seconds", "peak_memory"))
    check = run(partial(prove, problem, circuit), budget)
    if (verdict := check.get("verdict")) is None:
        return replace(Row(name, **facts), proof=UNPROVED, note=f"no proof: {check['note']}")
    note = "" if verdict.equivalent else str(verdict)
    return replace(
        Row(name, **facts), agrees=verdict.equivalent, proof=_PROOFS[verdict.equivalent], note=note
    )


def compare_circuits(
    source: Source,
    methods: Iterable[Any] | None = None,
    *,
    parameters: Parameters = None,
    timeout: float | None = 30.0,
    max_memory: float | None = None,
    progress: bool | None = False,
) -> Comparison:
    """Make a circuit for one unitary in several ways, each in a process of its own, and verify each circuit.

    A row has the time, the `t_count`, the `two_qubit` gates and all `gates`. Its `proof` says whether the
    circuit is the source, up to a global phase or a diagram's scalar. Final measurements are left out.

    Args:
        methods: Names from `CIRCUIT_METHODS`, functions, or (name, function) pairs. A function takes the source,
            as a `pyzx.Circuit` unless it is a diagram or a sum, and returns a PyZX or Qiskit circuit. By
            default, all that are built in.
        timeout, max_memory: Limits for each method, and again for each proof, in seconds and bytes.
        parameters, progress: As for `compare`.

    >>> circuit = Circuit(1)
    >>> circuit.add_gates("T T T", 0)
    >>> result = compare_circuits(circuit, ["input", "optimize_fast"])
    >>> [(row.strategy, row.t_count, row.proof) for row in result.rows]
    [('input', 3, 'proved'), ('optimize_fast', 1, 'proved')]
    """
    from pzxsum.comparison.isolation.worker import worker

    budget, rows = Budget(timeout, max_memory, progress), []
    listed = CIRCUIT_METHODS if methods is None else methods
    chosen = names_or_functions(listed, CIRCUIT_METHODS, "methods", "method")
    problem = Problem(
        _unitary(source, parameters, budget.timeout), None, None, budget.timeout, budget.max_memory
    )
    with worker() as run, budget.meter(len(chosen), "compare") as report:
        for name, method in chosen.items():
            rows.append(_row(run, name, method, problem, budget))
            report(1)
    return Comparison(tuple(rows), timeout=budget.timeout, max_memory=budget.memory)
