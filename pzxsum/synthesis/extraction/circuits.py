"""`to_circuit`: the best circuit that is proved, of those that a sum remembers and those found for it."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import disguised, to_phase
from pzxsum.algebra.scalar import Scalar, squared_modulus
from pzxsum.budget import Budget
from pzxsum.circuits.gates import GlobalPhase
from pzxsum.diagrams.graph_scalar import exact_polar
from pzxsum.diagrams.labels import to_polar
from pzxsum.diagrams.plain_terms import written_phases
from pzxsum.errors import ExtractionError, NotUnitaryError
from pzxsum.origins import has_origin, origin_of
from pzxsum.pathsum import PathSum, assemble
from pzxsum.synthesis.extraction.checking import is_proved, is_retraced
from pzxsum.synthesis.extraction.factoring.evaluating import FEW_INPUTS
from pzxsum.synthesis.extraction.factoring.wide_gates import narrowed
from pzxsum.synthesis.extraction.forms import is_large
from pzxsum.synthesis.extraction.last_resort import found_at_any_cost
from pzxsum.synthesis.extraction.peeling.peeler import not_unitary
from pzxsum.synthesis.extraction.quota import QUICK, THOROUGH, attempt
from pzxsum.synthesis.extraction.remembered import remembered
from pzxsum.synthesis.extraction.rewiring import rewired
from pzxsum.synthesis.extraction.synthesis import Candidate, Found, Trail, candidate, candidates
from pzxsum.synthesis.proofs import verdict_on
from pzxsum.synthesis.writing import as_circuit, program_of

_MODULUS_TOLERANCE = 1e-9
_NEGLIGIBLE_PHASE = 1e-14
_DEFAULT_CHECK_SECONDS = 120.0
_TWO_QUBIT_GATES_PER_T = 10
# Steps, and rounds of `verify`. A hard proof waits until no other candidate has an easy one.
_EASY_PROOF, _HARD_PROOF = (3 * QUICK, 1), (THOROUGH, 2)


def _claim(found: Found, ps: PathSum) -> tuple[Circuit, PathSum]:
    """The two that must be equal."""
    scaled = assemble(ps.scalar / found.factor, ps.variables, ps.phase, ps.outputs, ps.inputs)
    return as_circuit(found.gates, len(ps.inputs)), scaled


def _retraces(trail: Trail | None, budget: Budget) -> bool:
    """Few inputs are all tried instead, which is a check that knows nothing of the search."""
    if trail is None or trail.in_place is None or len(trail.program.outputs) <= FEW_INPUTS:
        return False
    is_same = attempt(partial(is_retraced, trail.program, trail.in_place), THOROUGH, budget)
    return bool(is_same) and is_proved(*_claim(trail.phases, trail.diagonal), *_EASY_PROOF, budget)


def _best_proved(
    options: Iterable[Candidate], ps: PathSum, effort: tuple[int, int], budget: Budget
) -> Candidate | None:
    for option in sorted(options, key=lambda option: option.counts):
        if _retraces(option.trail, budget) or is_proved(*_claim(option.found, ps), *effort, budget):
            return option
    return None


def _of_part(ps: PathSum, budget: Budget) -> Found | None:
    with suppress(NotUnitaryError):  # The whole may be unitary although a part is not.
        if best := _best_proved(candidates(ps, QUICK, budget), ps, _HARD_PROOF, budget):
            return best.found
    return None


def _require_equal(a: Circuit, b: Circuit | PathSum, budget: Budget) -> None:
    verdict = verdict_on(a, b, budget.within(budget.timeout or _DEFAULT_CHECK_SECONDS))
    if verdict.equivalent is not True:
        budget.check("checking the circuit that was found")
        raise ExtractionError(f"A circuit was found, but not proved equal to the sum: {verdict}")


def _is_better(option: Candidate, known: Candidate) -> bool:
    """A few T gates are not worth scrambling a circuit for."""
    new, old = option.counts, known.counts
    return new < old and new.two_qubit - old.two_qubit <= _TWO_QUBIT_GATES_PER_T * (old.t_count - new.t_count)


def _best(ps: PathSum, budget: Budget) -> Candidate:
    qubits = len(ps.inputs)
    if has_origin(ps) and (found := remembered(origin_of(ps), partial(_of_part, budget=budget), budget)):
        known = candidate(found, qubits, budget)
        if is_large(ps):
            return known
        better = [option for option in candidates(ps, QUICK, budget) if _is_better(option, known)]
        return _best_proved(better, ps, _EASY_PROOF, budget) or known
    options = candidates(ps, THOROUGH, budget) or [candidate(found_at_any_cost(ps, budget), qubits, budget)]
    for effort in (_EASY_PROOF, _HARD_PROOF):
        if best := _best_proved(options, ps, effort, budget):
            return best
    _require_equal(*_claim(options[0].found, ps), budget)
    return options[0]


def proved_gates(ps: PathSum, budget: Budget) -> Found:
    """The sum as a number times tidy gates, of which none is a `GlobalPhase`."""
    qubits = len(ps.inputs)
    if len(ps.outputs) != qubits:
        raise not_unitary(f"it has {qubits} inputs and {len(ps.outputs)} outputs")
    if not ps.scalar:
        raise not_unitary("it is zero")
    found, tidied, _, _ = _best(ps, budget)
    if tidied != (untidy := narrowed(found.gates, qubits)):
        _require_equal(as_circuit(untidy, qubits), as_circuit(tidied, qubits), budget)
    phases: list[Gate] = [gate for gate in tidied if isinstance(gate, GlobalPhase)]
    gates = [gate for gate in tidied if not isinstance(gate, GlobalPhase)]
    return rewired(Found(gates, found.factor * program_of(phases, 1, budget).scalar), qubits, budget)


def _global_phase(scalar: Scalar) -> list[Gate]:
    square = squared_modulus(scalar)
    if not (square == 1 if scalar.is_exact else abs(scalar.log2_abs) <= _MODULUS_TOLERANCE):
        raise NotUnitaryError(
            f"The sum is not unitary: it is a unitary times a number whose squared modulus is {square}. "
            "To ignore that number, pass up_to_scalar=True."
        )
    if (polar := exact_polar(scalar)) is not None:
        return [GlobalPhase(phase) for phase in written_phases(polar[1], is_exact=True)]
    phase = to_phase(to_polar(scalar).angle)
    if scalar.is_exact:  # Such as (3 + 4i)/5, which is no fraction of a turn.
        return [GlobalPhase(disguised(phase))]
    return [GlobalPhase(phase)] if abs(phase) > _NEGLIGIBLE_PHASE else []


def to_circuit(ps: PathSum, up_to_scalar: bool, budget: Budget) -> Circuit:
    """A circuit with exactly the sum's matrix, global phase included; or with that matrix up to a factor."""
    gates, factor = proved_gates(ps, budget)
    return as_circuit(gates if up_to_scalar else [*gates, *_global_phase(factor)], len(ps.inputs))
