"""Amplitudes and output states."""

from collections.abc import Iterable
from typing import Any

from pzxsum.algebra.scalar import Scalar
from pzxsum.arguments import checked_list
from pzxsum.budget import Budget
from pzxsum.circuits.parameters import Parameters
from pzxsum.errors import InputError
from pzxsum.evaluation.planning.choice import require_exact
from pzxsum.evaluation.planning.planner import Planner, choose
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.planning.residuals import residuals_of
from pzxsum.pathsum import PathSum, checked_bits
from pzxsum.rewriting.reduction import Rules, checked_rules_or_auto, resolve_rules
from pzxsum.simulation.batch import batch_amplitudes
from pzxsum.simulation.states import State, prepare
from pzxsum.sources import Source, as_sum


def evaluate(
    ps: Source,
    method: str = "auto",
    *,
    rules: Rules = "auto",
    exact: bool = False,
    optimize: Any = None,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Scalar:
    """The value of a source with no inputs and no outputs. The options are those of `amplitude`.

    The sum is rewritten first. Pass `rules=()` to evaluate it just as it stands.

    >>> from pzxsum import variables
    >>> x, y, z = variables(3)
    >>> print(evaluate(PathSum([x, y, z], sign=x * y * z)))
    6
    """
    budget = Budget(timeout, max_memory, progress, executor)
    request = Request(method, exact, optimize)
    residuals = residuals_of(as_sum(ps, parameters, budget), checked_rules_or_auto(rules), budget)
    return require_exact(choose(residuals, request, budget), request).run(budget)


def amplitude_planner(prepared: State, output: str, rules: Rules) -> Planner:
    prepared.require_linear()
    bits = checked_bits(output, "output", len(prepared.qubit_wires))
    return prepared.overlap(prepared.qubit_wires, bits, checked_rules_or_auto(rules))


def amplitude(
    source: Source,
    output: str,
    input: str | None = None,
    rules: Rules = "auto",
    method: str = "auto",
    *,
    exact: bool = False,
    optimize: Any = None,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Scalar:
    """⟨output|source|input⟩, global phase included. Final measurements are ignored.

    Args:
        source: A `pyzx.Circuit`, a PyZX graph, a `PathSum`, a file's path, or a Qiskit or quimb circuit.
        output, input: One character of `0 1 + -` for each qubit, qubit 0 first. The input defaults to zeros.
        rules: `"auto"` takes whichever of `"confluent"` and `"full"` leaves less work; or see `reduce`.
        method: `"auto"`, `"enumerate"`, `"decompose"` or `"contract"`. Only contraction rounds.
        exact: Give an exact result or an error, even where contraction would be faster.
        optimize: A cotengra optimizer or preset, to contract with.
        parameters: A value for each symbol: in units of π for PyZX's, and in radians for the others.
        timeout, max_memory: Limits in seconds and bytes.
        progress: Whether to show a progress bar. By default long work at a terminal or in a notebook does.
        executor: A `concurrent.futures.Executor` or a Dask `Client`, to run slices and branches on.

    Raises:
        BudgetError: The job is over a limit. Without a timeout, that is an estimate of over an hour.

    >>> import pyzx
    >>> circuit = pyzx.Circuit(1)
    >>> circuit.add_gates("HAD T", 0)
    >>> print(amplitude(circuit, "1"))
    e^(iπ/4)/√2
    """
    budget = Budget(timeout, max_memory, progress, executor)
    request = Request(method, exact, optimize)
    planner = amplitude_planner(prepare(source, input, parameters, budget), output, rules)
    return require_exact(planner.choose(request), request).run(budget)


def amplitudes(
    source: Source,
    outputs: Iterable[str],
    input: str | None = None,
    *,
    exact: bool = False,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    progress: bool | None = None,
    executor: Any = None,
) -> list[Scalar]:
    """`amplitude` for each of many outputs. The source is reduced once, and the work is shared.

    >>> [str(value) for value in amplitudes(PathSum.h(), ["0", "1", "-"], "1")]
    ['1/√2', '-1/√2', '1']
    """
    if isinstance(outputs, str):
        raise InputError(
            f"outputs is the one string {outputs!r}. Give a list of strings, or call amplitude()."
        )
    budget, request = Budget(timeout, max_memory, progress, executor), Request(exact=exact)
    listed = checked_list("outputs", outputs, "a list of strings")
    prepared = prepare(source, input, parameters, budget)
    prepared.require_linear()
    width = len(prepared.qubit_wires)
    checked = [checked_bits(bits, f"output at index {index}", width) for index, bits in enumerate(listed)]
    return batch_amplitudes(prepared, checked, request)


def state(
    source: Source,
    input: str | None = None,
    rules: Rules = "full",
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> PathSum:
    """The reduced sum of source|input⟩. The arguments are as for `amplitude` and `reduce`.

    >>> state(PathSum.h(), "-").basis_state()
    '1'
    """
    chosen = resolve_rules(rules)
    prepared = prepare(source, input, parameters, Budget(timeout, max_memory))
    prepared.require_linear()
    return prepared.as_sum(chosen, prepared.qubit_wires)
