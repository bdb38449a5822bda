"""A program's matrix. On few qubits the state vector bounds the cost, however deep the circuit is."""

from contextlib import suppress

from pzxsum.algebra.scalar import from_polar
from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import build
from pzxsum.circuits.program import CX, H, Program
from pzxsum.errors import BudgetError
from pzxsum.evaluation.runner import run_stoppable
from pzxsum.evaluation.tensors import to_matrix
from pzxsum.evaluation.trees.network import Array
from pzxsum.simulation.state_vector import state_vector_job

# A sum of so few variables is added up at once, and its zeros are exact.
_FEW_VARIABLES = 18
_QUICK_SECONDS = 1.0


def _as_state(program: Program) -> Program:
    """Each input is half of a Bell pair, whose other half is a further output."""
    copies = range(program.wire_count, program.wire_count + len(program.inputs))
    pairs = [
        op
        for wire, copy in zip(program.inputs, copies, strict=True)
        for op in ((H, copy, 0), (CX, copy, wire))
    ]
    scalar = program.scalar * from_polar(len(copies))
    return Program(copies.stop, pairs + program.operations, (), (*program.outputs, *copies), scalar)


def _by_sum(program: Program, budget: Budget) -> Array:
    return to_matrix(build(program, budget).frozen(), budget)


def program_matrix(program: Program, budget: Budget) -> Array:
    state = _as_state(program)
    job = state_vector_job(state, budget)
    variables = len(program.inputs) + program.operations.count_of(H)
    if job is None or variables <= _FEW_VARIABLES or not budget.has_time(job.seconds):
        return _by_sum(program, budget)
    if job.seconds > _QUICK_SECONDS:
        hasty = budget.within(min(job.seconds, budget.remaining() / 2))
        with suppress(BudgetError):  # Rewriting may leave next to nothing.
            return _by_sum(program, hasty)
    vector, exponent = run_stoppable(job.final_vector, job.seconds, budget)
    last, count = state.wire_count - 1, len(state.outputs)
    order = [*state.outputs, *sorted(set(range(state.wire_count)).difference(state.outputs))]
    entries = vector.reshape((2,) * state.wire_count).transpose([last - wire for wire in order])
    # The other wires have been projected onto 0.
    matrix: Array = entries[(slice(None),) * count + (0,) * (len(order) - count)].reshape(
        1 << len(program.outputs), -1
    )
    matrix *= complex(state.scalar * from_polar(2 * exponent))
    return matrix
