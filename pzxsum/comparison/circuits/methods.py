"""The built-in ways from a unitary to a circuit."""

from collections.abc import Callable
from functools import partial

from pyzx import simplify
from pyzx.circuit import Circuit
from pyzx.extract import extract_circuit
from pyzx.optimize import basic_optimization

from pzxsum.calls.conversions import to_circuit
from pzxsum.calls.optimizing import optimize
from pzxsum.comparison.problem import Problem
from pzxsum.comparison.strategies import NotApplicableError, fully_reduced

# `optimize` returns its best when its time is up, which must be before its process is killed.
_SHARE_OF_TIMEOUT = 0.8


def _gates(problem: Problem) -> Circuit:
    if not isinstance(problem.source, Circuit):
        raise NotApplicableError("the source is not a circuit")
    return problem.source


def _full_reduce(problem: Problem) -> Circuit:
    return basic_optimization(extract_circuit(fully_reduced(problem)).to_basic_gates())


def _teleport_reduce(problem: Problem) -> Circuit:
    g = simplify.teleport_reduce(_gates(problem).to_graph())
    return basic_optimization(Circuit.from_graph(g).split_phase_gates().to_basic_gates())


def _to_circuit(problem: Problem) -> Circuit:
    return to_circuit(
        problem.to_sum("full"), up_to_scalar=True, timeout=problem.timeout, max_memory=problem.max_memory
    )


def _optimize(effort: str, problem: Problem) -> Circuit:
    timeout = None if problem.timeout is None else _SHARE_OF_TIMEOUT * problem.timeout
    return optimize(problem.source, effort, timeout=timeout, max_memory=problem.max_memory)


BUILT_IN: dict[str, Callable[[Problem], Circuit]] = {
    "input": _gates,
    "full_reduce": _full_reduce,
    "teleport_reduce": _teleport_reduce,
    "to_circuit": _to_circuit,
    "optimize_fast": partial(_optimize, "fast"),
    "optimize_thorough": partial(_optimize, "thorough"),
}
CIRCUIT_METHODS = tuple(BUILT_IN)
