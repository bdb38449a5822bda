"""`sample`, and the choice of a way to do it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pzxsum.arguments import checked_seed, checked_whole
from pzxsum.budget import Budget
from pzxsum.circuits.operations import relabelled
from pzxsum.circuits.parameters import Parameters
from pzxsum.circuits.passes.pruning import light_cone, split_classical_end
from pzxsum.errors import BudgetError
from pzxsum.evaluation.batches.output_form import Bits
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.runner import run_stoppable
from pzxsum.rewriting.reduction import FULL_RULES
from pzxsum.sampling.chain import draw_by_chain
from pzxsum.sampling.gate_by_gate import draw_gate_by_gate, suits_gate_by_gate
from pzxsum.sampling.tables import TableSampler, draw_indices
from pzxsum.simulation.observables import outcome_probability
from pzxsum.simulation.routes import is_narrow_and_deep
from pzxsum.simulation.state_vector import state_vector_job
from pzxsum.simulation.states import CircuitState, State, prepare
from pzxsum.sources import Source

_QUICK_SECONDS = 0.05
_SECONDS_STEP_BY_STEP, _SHOTS_OF_OVERHEAD = 0.05, 20  # For each shot, very roughly.
_FEW_WIRES = 4
_CERTAINTY_TOLERANCE = 1e-12
_BYTES_PER_DRAWN_BIT = 8


def _draw(prepared: State, wanted: Sequence[int], shots: int, rng: np.random.Generator) -> Bits:
    """One line for each wanted wire, by tables or a state vector if one fits, and else step by step."""
    budget, line = prepared.budget, {wire: index for index, wire in enumerate(prepared.wires)}
    lines = [line[wire] for wire in wanted]
    program = prepared.program if isinstance(prepared, CircuitState) else None
    job = None if program is None else state_vector_job(program, budget)
    if job is not None and not budget.has_time(job.seconds):
        job = None
    if job is None or not is_narrow_and_deep(job.program, job.seconds):
        tables = TableSampler(prepared.as_sum(FULL_RULES, prepared.wires), budget)
        otherwise = _SECONDS_STEP_BY_STEP * (_SHOTS_OF_OVERHEAD + shots) if job is None else job.seconds
        if tables.seconds < otherwise + _QUICK_SECONDS and budget.has_time(tables.seconds):
            return tables.draw(shots, rng)[lines]
    if job is not None:
        indices = draw_indices(run_stoppable(job.final_vector, job.seconds, budget)[0], shots, rng)
        return np.array([indices >> wire & 1 for wire in wanted], np.bool_).reshape(-1, shots)
    # A few wires have cheap marginals, however hard the whole state is.
    if program is not None and len(wanted) > _FEW_WIRES and suits_gate_by_gate(program):
        return draw_gate_by_gate(program, shots, rng, budget)[lines]
    return draw_by_chain(prepared, wanted, shots, rng)


def _draw_from_circuit(prepared: CircuitState, shots: int, rng: np.random.Generator) -> Bits:
    """Only the light cone's quantum part is simulated. The gates after it act on the drawn bits."""
    program, outcome = prepared.program, prepared.outcome_wires
    quantum, flips = split_classical_end(program.operations, prepared.budget)
    needed, used_flips = set(outcome), []
    for flip in reversed(flips):
        if flip[-1] in needed:
            needed.update(flip)
            used_flips.append(flip)
    quantum = light_cone(quantum, needed, (), prepared.budget)
    names = {wire: i for i, wire in enumerate(quantum.wires())}
    core = replace(
        program, wire_count=len(names), operations=relabelled(quantum, names), outputs=tuple(names.values())
    )
    lowered = replace(prepared.lowered, program=core, outcome_wires=core.outputs, traced_wires=())
    wanted = sorted(needed.intersection(names))
    bits = np.zeros((program.wire_count, shots), np.bool_)
    bits[wanted] = _draw(CircuitState(lowered, core, prepared.budget), [names[w] for w in wanted], shots, rng)
    for *controls, target in reversed(used_flips):
        prepared.budget.check("sampling")
        bits[target] ^= np.logical_and.reduce(bits[controls], axis=0)
    return bits[list(outcome)]


def _counts(prepared: State, shots: int, seed: int | None) -> Counter[str]:
    shots, seed = checked_whole("shots", shots), checked_seed(seed, may_be_negative=False)
    if not shots:
        return Counter()
    prepared.budget.require_memory(
        shots * (len(prepared.wires) + 8) * _BYTES_PER_DRAWN_BIT, f"Holding {shots} shots"
    )
    # In floating point a zero state is a little noise, which would be sampled like any other.
    checked = prepared.in_haste()
    with suppress(BudgetError):
        checked.squared_norm(Request(exact=True))
    rng = np.random.default_rng(seed)
    if isinstance(prepared, CircuitState):
        bits = _draw_from_circuit(prepared, shots, rng)
    else:
        bits = _draw(prepared, prepared.outcome_wires, shots, rng)
    text, width = (bits.T + np.uint8(ord("0"))).tobytes().decode(), len(bits)
    return Counter(text[shot * width : (shot + 1) * width] for shot in range(shots))


def sample(
    source: Source,
    shots: int,
    input: str | None = None,
    seed: int | None = None,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Counter[str]:
    """Independent outcomes from the normalised state, counted. The same seed gives the same counts.

    An outcome is a string of the classical bits if the circuit measures, and else of all qubits. The
    circuit may measure midway, reset and branch. The other arguments are as for `amplitude`.

    >>> from pzxsum import PathSum
    >>> sorted(sample(PathSum.x(controls=1), 100, "+0", seed=1))
    ['00', '11']
    """
    budget = Budget(timeout, max_memory, progress, executor)
    return _counts(prepare(source, input, parameters, budget), shots, seed)


@dataclass(frozen=True)
class Simulation:
    """An `outcome` that is certain, or else None and the `counts` of some samples."""

    outcome: str | None
    counts: Counter[str]


def _is_certain(prepared: State, outcome: str) -> bool:
    try:
        chance = outcome_probability(prepared, outcome, Request())
        if prepared.is_exact and not chance.is_exact and chance > 1 - _CERTAINTY_TOLERANCE:
            with suppress(BudgetError):  # A float cannot tell 1 from 1 - 2^-60.
                chance = outcome_probability(prepared.in_haste(), outcome, Request(exact=True))
        return chance == 1 if chance.is_exact else chance > 1 - _CERTAINTY_TOLERANCE
    except BudgetError:
        return False


def simulate(
    source: Source,
    shots: int = 1000,
    input: str | None = None,
    seed: int | None = None,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Simulation:
    """As `sample`, and if all shots agree, a check of whether that outcome has probability 1.

    The check is exact if the input is and it takes under two seconds, and else to within 1e-12.

    >>> from pzxsum import PathSum
    >>> simulate(PathSum.h(), input="-").outcome
    '1'
    """
    prepared = prepare(source, input, parameters, Budget(timeout, max_memory, progress, executor))
    counts = _counts(prepared, shots, seed)
    if len(counts) != 1:
        return Simulation(None, counts)
    (outcome,) = counts
    return Simulation(outcome if _is_certain(prepared, outcome) else None, counts)
