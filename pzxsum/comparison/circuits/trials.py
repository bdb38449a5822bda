"""What runs in child processes for one row of `compare_circuits`: the method, and then its proof."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import cloudpickle
from pyzx.circuit import Circuit

from pzxsum.comparison.circuits.methods import BUILT_IN
from pzxsum.comparison.isolation.recorder import Recorder
from pzxsum.comparison.problem import Problem, rehearsal
from pzxsum.equivalence import verify
from pzxsum.errors import BudgetError, InputError
from pzxsum.formats import from_qiskit, is_qiskit_circuit
from pzxsum.synthesis.counting import gate_counts

_REHEARSAL_SECONDS = 0.2


def run_method(method: Callable[[Any], Any] | str, problem: Problem, recorder: Recorder) -> None:
    """A built-in method is given by name. It is rehearsed, because a new process is slow at first."""
    if isinstance(method, str):
        with suppress(BudgetError):
            BUILT_IN[method](Problem(rehearsal().source, timeout=_REHEARSAL_SECONDS))
    with recorder.stage("simplify"):
        result = BUILT_IN[method](problem) if isinstance(method, str) else method(problem.source)
    circuit = from_qiskit(result) if is_qiskit_circuit(result) else result
    if not isinstance(circuit, Circuit):
        raise InputError(f"The method returned a {type(result).__name__}. Return a PyZX or Qiskit circuit.")
    t_count, two_qubit, gates = gate_counts(circuit)
    recorder.record(
        kind="circuit", t_count=t_count, two_qubit=two_qubit, gates=gates, circuit=cloudpickle.dumps(circuit)
    )


def prove(problem: Problem, circuit: bytes, recorder: Recorder) -> None:
    """The method never had this copy of the source, so it cannot have changed it."""
    with recorder.stage("prove") as budget:
        verdict = verify(
            problem.source,
            pickle.loads(circuit),
            ancillas=[],
            up_to_scalar=not isinstance(problem.source, Circuit),
            timeout=budget.timeout,
            max_memory=budget.max_memory,
            progress=False,
        )
    recorder.record(verdict=verdict)
