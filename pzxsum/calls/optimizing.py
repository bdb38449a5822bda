"""Any source as a cheaper circuit."""

from pyzx.circuit import Circuit

from pzxsum.arguments import checked_choice, checked_seed
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.calls.conversions import to_circuit
from pzxsum.circuits.parameters import Parameters
from pzxsum.diagrams.binding import bound_circuit
from pzxsum.sources import Source, read_source
from pzxsum.synthesis.optimization.optimizer import EFFORTS, optimized


def optimize(
    source: Source,
    effort: str = "fast",
    *,
    seed: int | None = None,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> Circuit:
    """A cheaper circuit on the same qubits, which `verify` has proved equal up to a global phase.

    Cheaper means fewer non-Clifford rotations, then fewer two-qubit gates, then fewer gates, all counted
    after `to_basic_gates`. If nothing cheaper is found, the source's own gates come back. Measurements,
    resets, conditions and gates with unbound symbols stay as they are. No qubit is taken to start in 0.

    Args:
        source: Any source; see `from_circuit`. A sum or a diagram must be a unitary times a number.
        effort: `"fast"` merges rotations and cancels gates, and never adds a two-qubit gate. `"thorough"`
            also searches for fewer T gates, for some seconds, and may pay for them with two-qubit gates.
        seed: For that search. Without a timeout, the same seed gives the same circuit, as does none.
        parameters: Values for all of the symbols, as for `from_circuit`.
        timeout, max_memory: Limits in seconds and bytes. At either, the best circuit proved so far is
            returned. A timeout also lets the search go on for longer than it would.

    Raises:
        BudgetError: A limit was reached before the source was a circuit.
        ExtractionError: The source is a sum or a diagram, and `to_circuit` finds no circuit for it.

    >>> circuit = Circuit(4)
    >>> circuit.add_gate("TOF", 0, 1, 2)
    >>> circuit.add_gate("TOF", 0, 1, 3)
    >>> circuit.tcount(), optimize(circuit).tcount(), optimize(circuit, "thorough").tcount()
    (14, 8, 7)
    """
    budget, seed = Budget(timeout, max_memory), checked_seed(seed)
    effort = checked_choice("effort", effort, EFFORTS)
    read = read_source(source, parameters, UNLIMITED if isinstance(source, Circuit) else budget)
    if not isinstance(read, Circuit):
        left = None if timeout is None else budget.within(budget.remaining()).timeout
        read = to_circuit(read, up_to_scalar=True, parameters=parameters, timeout=left, max_memory=max_memory)
    elif parameters:
        read = bound_circuit(read, parameters)
    return optimized(read, effort, seed or 0, budget)
