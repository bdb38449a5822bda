"""For a sum on which every bounded attempt has failed: peeling without a limit, PyZX's extraction, or a reason."""

from pyzx.circuit import Circuit
from pyzx.extract import extract_circuit
from pyzx.simplify import full_reduce

from pzxsum.budget import Budget
from pzxsum.diagrams.to_graph import to_graph
from pzxsum.equivalence import Verdict, verify
from pzxsum.equivalence.witnesses.closing import sum_on
from pzxsum.errors import ExtractionError
from pzxsum.pathsum import PathSum
from pzxsum.sources import as_sum
from pzxsum.synthesis.extraction.peeling.both_ends import peel_both_ends
from pzxsum.synthesis.extraction.peeling.peeler import not_unitary
from pzxsum.synthesis.extraction.quota import THOROUGH, Quota
from pzxsum.synthesis.extraction.synthesis import Found

# PyZX cannot be interrupted, so it gets only what it simplifies in about a second.
_MAX_PYZX_TERMS = 150
_MAX_PYZX_VERTICES = 1000
_DIAGNOSIS_SECONDS = 5.0


def _proportional(a: Circuit, b: PathSum, budget: Budget) -> Verdict:
    seconds = budget.within(_DIAGNOSIS_SECONDS).timeout
    return verify(a, b, up_to_scalar=True, timeout=seconds, max_memory=budget.max_memory, progress=False)


def _extracted_by_pyzx(core: PathSum, budget: Budget) -> Found | None:
    if len(core.variables) + core.phase.non_clifford_count() > _MAX_PYZX_TERMS:
        return None
    g = to_graph(core, h_boxes=False)
    if g.num_vertices() > _MAX_PYZX_VERTICES:
        return None
    try:
        full_reduce(g)
        circuit = extract_circuit(g)
    except Exception:  # What PyZX raises for a diagram without flow.
        return None
    # PyZX loses the scalar, and finds a circuit for some diagrams that have none.
    if _proportional(circuit, core, budget).equivalent is not True:
        return None
    multiple = as_sum(circuit, None, budget).adjoint() @ core
    return Found(circuit.gates, sum_on(multiple, "0" * circuit.qubits, True, False, budget))


def _failure(core: PathSum, budget: Budget) -> ExtractionError:
    verdict = _proportional(Circuit(len(core.inputs)), core.adjoint() @ core, budget)
    if verdict.equivalent is False:
        return not_unitary("its adjoint does not undo it")
    budget.check("extracting a circuit")
    return ExtractionError(
        f"The sum {'is' if verdict.equivalent else 'may be'} unitary, but no circuit was found: "
        f"{core.phase.non_clifford_count()} non-Clifford terms fit in no order of gates. "
        "Try the sum reduced with rules='confluent', or keep it as a diagram with to_graph()."
    )


def found_at_any_cost(ps: PathSum, budget: Budget) -> Found:
    """Unchecked gates. Raises ExtractionError if there are none."""
    first, core, last, is_complete = peel_both_ends(ps, Quota(THOROUGH, budget, must_finish=True), 0, True)
    middle = Found([], core.scalar) if is_complete else _extracted_by_pyzx(core, budget)
    if middle is None:
        raise _failure(core, budget)
    return Found([*first, *middle.gates, *last], middle.factor)
