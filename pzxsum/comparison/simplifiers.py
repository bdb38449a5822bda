"""`compare`, on one input and on a family of them."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from pzxsum.algebra.scalar import Scalar
from pzxsum.arguments import checked_flag, checked_list, checked_type, refusal
from pzxsum.budget import Budget
from pzxsum.circuits.parameters import Parameters
from pzxsum.comparison.measures import contraction_width, zx_t_count
from pzxsum.comparison.problem import Problem, pose
from pzxsum.comparison.results import Comparison, Scaling
from pzxsum.comparison.row import OVER_BUDGET, SKIPPED, Row, cross_checked
from pzxsum.comparison.selection import names_or_functions
from pzxsum.comparison.strategies import STRATEGIES, Strategy
from pzxsum.comparison.trials import measure_residual, run_strategy
from pzxsum.errors import InputError
from pzxsum.sources import Source

if TYPE_CHECKING:
    from pzxsum.comparison.isolation.worker import Runner

_WIDTH_SECONDS = 2.0
_T_COUNT_SECONDS, _T_COUNT_SHARE_OF_TIMEOUT = 5.0, 1 / 6


def _chosen(strategies: Iterable[Any] | None, has_output: bool) -> dict[str, Strategy | str]:
    if strategies is None:
        strategies = [name for name in STRATEGIES if has_output or name != "amplitude"]
    return names_or_functions(strategies, STRATEGIES, "strategies", "strategy")


def _t_count_seconds(timeout: float | None) -> float:
    """PyZX can take minutes over a large diagram. Whoever allows the rows more time gets more here too."""
    if timeout is None or timeout == math.inf:
        return _T_COUNT_SECONDS
    return max(_T_COUNT_SECONDS, _T_COUNT_SHARE_OF_TIMEOUT * timeout)


def _row(run: "Runner", name: str, strategy: Strategy | str, problem: Problem, budget: Budget) -> Row:
    problem = replace(problem, timeout=budget.timeout, max_memory=budget.max_memory)
    facts = run(partial(run_strategy, strategy, problem), budget)
    if (residual := facts.pop("residual", None)) is None:
        return Row(name, **facts)

    def measured(measure: Callable[[Any], int], seconds: float) -> int | None:
        return run(partial(measure_residual, measure, residual), Budget(seconds)).get("size")

    t_count = measured(zx_t_count, _t_count_seconds(budget.timeout)) if facts["non_clifford"] else 0
    return Row(name, **facts, width=measured(contraction_width, _WIDTH_SECONDS), t_count=t_count)


def _comparison(
    run: "Runner",
    posed: tuple[Problem, Scalar],
    strategies: Mapping[str, Strategy | str],
    budget: Budget,
    excuses: Mapping[str, str],
) -> Comparison:
    (problem, typical), rows = posed, []
    with budget.meter(len(strategies), "compare") as report:
        for name, strategy in strategies.items():
            if name in excuses:
                rows.append(Row(name, SKIPPED, note=excuses[name]))
            else:
                rows.append(_row(run, name, strategy, problem, budget))
            report(1)
    checked, reference = cross_checked(rows, typical)
    return Comparison(checked, reference, problem.input, problem.output, budget.timeout, budget.memory)


def compare(
    source: Source,
    output: str | None = None,
    *,
    input: str | None = None,
    strategies: Iterable[Any] | None = None,
    parameters: Parameters = None,
    timeout: float | None = 30.0,
    max_memory: float | None = None,
    progress: bool | None = False,
) -> Comparison:
    """Simplify one input with path sums and with PyZX, each strategy in a process of its own.

    Args:
        source: A `pyzx.Circuit`, a PyZX graph, a `PathSum`, a file's path, or a Qiskit or quimb circuit.
        output, input: One character of `0 1 + -` for each qubit. With an output, the input defaults to
            zeros, and each residual is evaluated. With neither, the whole linear map is simplified.
        strategies: Names from `STRATEGIES`, functions, or (name, function) pairs. A function takes a
            `Problem` and returns a `PathSum`, a PyZX graph or a number. By default, all that are built in.
        parameters: A value for each symbol, as for `amplitude`.
        timeout, max_memory: Limits for each strategy, in seconds and bytes. Passing one ends that row only.
            Reading the source has the same timeout, and past it raises `BudgetError`.
        progress: Whether to show a progress bar; None shows it for long work at a terminal.

    >>> from pzxsum import PathSum
    >>> result = compare(PathSum.h(), "1", strategies=["full", "full_reduce"])
    >>> [(row.strategy, row.variables, round(row.value, 3)) for row in result.rows], result.disagreement
    ([('full', 0, 0.707), ('full_reduce', 0, 0.707)], False)
    """
    from pzxsum.comparison.isolation.worker import worker

    budget, chosen = Budget(timeout, max_memory, progress), _chosen(strategies, output is not None)
    posed = pose(source, input, output, parameters, budget.timeout)
    with worker() as run:
        return _comparison(run, posed, chosen, budget, {})


def _checked_sizes(sizes: Iterable[float]) -> list[Any]:
    wanted = "one or more numbers, in rising order"
    listed = checked_list("sizes", sizes, wanted)
    are_numbers = all(
        isinstance(size, numbers.Real) and not isinstance(size, bool) and abs(size) < math.inf
        for size in listed
    )
    if not (listed and are_numbers and listed == sorted(set(listed))):
        raise refusal("sizes", sizes, wanted)
    return [int(size) if isinstance(size, numbers.Integral) else size for size in listed]


def _member(
    family: Callable[[Any], Any], size: float, parameters: Parameters, timeout: float | None
) -> tuple[Problem, Scalar]:
    member = family(size)
    if isinstance(member, Problem):
        return pose(member.source, member.input, member.output, parameters, timeout)
    if isinstance(member, tuple) and len(member) == 2:
        return pose(member[0], None, member[1], parameters, timeout)
    return pose(member, None, None, parameters, timeout)


def compare_family(
    family: Callable[[Any], Any],
    sizes: Iterable[float],
    *,
    strategies: Iterable[Any] | None = None,
    parameters: Parameters = None,
    timeout: float | None = 30.0,
    max_memory: float | None = None,
    progress: bool | None = False,
    give_up: bool = True,
    label: str = "size",
) -> Scaling:
    """`compare` for each of a rising list of sizes. The options that they share mean the same.

    Args:
        family: Takes a size, and returns a source, a (source, output) pair or a `Problem`.
        give_up: Once a strategy has been over a limit, skip it at the larger sizes.
        label: What a size counts, for tables and plots.

    >>> from pzxsum import PathSum
    >>> scaling = compare_family(PathSum.z, [1, 2], strategies=["full"], label="controls")
    >>> [comparison["full"].variables for comparison in scaling.comparisons.values()]
    [2, 3]
    """
    from pzxsum.comparison.isolation.worker import worker

    if not callable(family):
        raise InputError(f"family is a {type(family).__name__}. Give a function from a size to a source.")
    budget, give_up = Budget(timeout, max_memory, progress), checked_flag("give_up", give_up)
    checked_type("label", label, str, "a string")
    members = {size: _member(family, size, parameters, budget.timeout) for size in _checked_sizes(sizes)}
    chosen = _chosen(strategies, any(problem.output is not None for problem, _ in members.values()))
    comparisons: dict[float, Comparison] = {}
    excuses: dict[str, str] = {}
    with worker() as run:
        for size, posed in members.items():
            comparisons[size] = _comparison(run, posed, chosen, budget, excuses)
            for row in comparisons[size].rows:
                if give_up and row.status in OVER_BUDGET:
                    excuses[row.strategy] = f"over a limit at {size}"
    return Scaling(label, comparisons)
