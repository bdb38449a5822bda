"""`to_circuit`: synthesis on the sum, PyZX's extraction for what that leaves, and a check of the result."""

from fractions import Fraction

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate
from pyzx.extract import extract_circuit
from pyzx.simplify import full_reduce

from pzxsum.algebra.angles import disguised, read_phase, to_phase
from pzxsum.algebra.scalar import Scalar, squared_modulus
from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import reduced_program
from pzxsum.circuits.gates import GlobalPhase
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.diagrams.graph_scalar import exact_polar
from pzxsum.diagrams.labels import to_polar
from pzxsum.diagrams.plain_terms import written_phases
from pzxsum.diagrams.to_graph import to_graph
from pzxsum.equivalence import Verdict, verify
from pzxsum.errors import ExtractionError
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES, reduced
from pzxsum.rewriting.working import thaw
from pzxsum.synthesis.extraction.both_ends import peel_both_ends
from pzxsum.synthesis.extraction.peeling import not_unitary

_MODULUS_TOLERANCE = 1e-9
_NEGLIGIBLE_PHASE = 1e-14
# PyZX cannot be interrupted, so it gets only what it simplifies in about a second.
_MAX_PYZX_TERMS = 150
_MAX_PYZX_VERTICES = 1000
_DEFAULT_CHECK_SECONDS = 120.0
_DIAGNOSIS_SECONDS = 5.0


def _verify(a: Circuit, b: PathSum, budget: Budget, *, up_to_global_phase: bool = False) -> Verdict:
    return verify(
        a, b, up_to_global_phase, timeout=budget.timeout, max_memory=budget.max_memory, progress=False
    )


def _global_phase(scalar: Scalar) -> list[Gate]:
    square = squared_modulus(scalar)
    if not (square == 1 if scalar.is_exact else abs(scalar.log2_abs) <= _MODULUS_TOLERANCE):
        raise not_unitary(f"it is a unitary times a number whose squared modulus is {square}")
    if (polar := exact_polar(scalar)) is not None:
        return [GlobalPhase(phase) for phase in written_phases(polar[1], is_exact=True)]
    phase = to_phase(to_polar(scalar).angle)
    if scalar.is_exact:  # Such as (3 + 4i)/5, which is no fraction of a turn.
        return [GlobalPhase(disguised(phase))]
    return [GlobalPhase(phase)] if abs(phase) > _NEGLIGIBLE_PHASE else []


def _extracted_by_pyzx(core: PathSum, budget: Budget) -> list[Gate] | None:
    if len(core.variables) + core.non_clifford_count > _MAX_PYZX_TERMS:
        return None
    g = to_graph(core, h_boxes=False)
    if g.num_vertices() > _MAX_PYZX_VERTICES:
        return None
    try:
        full_reduce(g)
        circuit = extract_circuit(g)
    except Exception:  # What PyZX raises for a diagram without flow.
        return None
    # PyZX loses the global phase, and finds a circuit for some diagrams that have none.
    verdict = _verify(circuit, core, budget.within(_DIAGNOSIS_SECONDS), up_to_global_phase=True)
    if verdict.equivalent is not True:
        return None
    phase = read_phase(verdict.global_phase or Fraction(0))
    return [*circuit.gates, GlobalPhase(phase)] if phase else circuit.gates


def _failure(core: PathSum, budget: Budget) -> ExtractionError:
    qubits = len(core.inputs)
    verdict = _verify(Circuit(qubits), core.adjoint() @ core, budget.within(_DIAGNOSIS_SECONDS))
    if verdict.equivalent is False:
        return not_unitary("its adjoint does not undo it")
    budget.check("extracting a circuit")
    return ExtractionError(
        f"The sum {'is' if verdict.equivalent else 'may be'} unitary, but no circuit was found: "
        f"{core.non_clifford_count} non-Clifford terms fit in no order of gates. "
        "Try the sum reduced with rules='confluent', or keep it as a diagram with to_graph()."
    )


def _check(circuit: Circuit, ps: PathSum, budget: Budget) -> None:
    smaller = rewrite(thaw(ps, budget=budget), AFFINE_RULES).frozen()
    ps = min(ps, smaller, key=lambda candidate: len(candidate.variables))
    if (
        not ps.non_clifford_count
    ):  # The Clifford kernel cancels a long circuit far quicker than `verify` does.
        undo = reduced_program(lower(circuit).linear_map(), AFFINE_RULES, budget).frozen().adjoint()
        circuit, ps = Circuit(circuit.qubits), reduced(undo @ ps, budget)
    verdict = _verify(circuit, ps, budget.within(budget.timeout or _DEFAULT_CHECK_SECONDS))
    if verdict.equivalent is not True:
        budget.check("checking the circuit that was found")
        raise ExtractionError(f"A circuit was found, but not proved equal to the sum: {verdict}")


def to_circuit(ps: PathSum, budget: Budget) -> Circuit:
    """A circuit with exactly the sum's matrix, global phase included, which `verify` has confirmed."""
    qubits = len(ps.inputs)
    if len(ps.outputs) != qubits:
        raise not_unitary(f"it has {qubits} inputs and {len(ps.outputs)} outputs")
    first, core, last, is_complete = peel_both_ends(ps, budget)
    middle = _global_phase(core.scalar) if is_complete else _extracted_by_pyzx(core, budget)
    if middle is None:
        raise _failure(core, budget)
    circuit = Circuit(qubits)
    circuit.gates = [*first, *middle, *last]
    _check(circuit, ps, budget)
    return circuit
