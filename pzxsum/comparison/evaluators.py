"""One closed sum through each way of evaluating it, with the predicted cost beside the measured one."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.parameters import Parameters
from pzxsum.comparison.isolation.recorder import SILENT, Recorder
from pzxsum.comparison.problem import reading_budget, rehearsal, typical_size
from pzxsum.comparison.results import Comparison
from pzxsum.comparison.row import Row, cross_checked
from pzxsum.comparison.selection import select
from pzxsum.errors import InputError
from pzxsum.evaluation.job import CONTRACT, METHODS
from pzxsum.evaluation.planning.planner import choose
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.planning.residuals import require_closed, residuals_of
from pzxsum.evaluation.tensors import to_quimb
from pzxsum.pathsum import PathSum
from pzxsum.sources import Source, as_sum, read_source

_RANDOM_GREEDY_TRIALS = 64
_HYPER_TRIALS = 8
_BYTES_PER_ENTRY = 16


def _by_pzxsum(method: str, optimize: Any, ps: PathSum, recorder: Recorder) -> None:
    """The two halves of `evaluate`, so that the job that is timed is the very one that was estimated."""
    with recorder.stage("search") as budget:
        choice = choose(residuals_of(ps, (), budget), Request(method, optimize=optimize), budget)
    if choice.is_possible:
        jobs = sorted(choice.jobs, key=lambda job: -job.seconds)
        recorder.record(
            predicted_seconds=choice.seconds(budget),
            predicted_memory=choice.memory(budget),
            work=sum(job.work for job in jobs),
            evaluator=jobs[0].detail if jobs else None,
        )
    with recorder.stage("evaluate") as budget:
        value = choice.run(budget)
    recorder.record(value=value)


def _greedy() -> Any:
    import cotengra

    # With `simplify`, cotengrust 0.2.1 overflows its 8-bit node numbers on networks of about 120 tensors.
    return cotengra.GreedyOptimizer(simplify=False)


def _random_greedy() -> Any:
    import cotengra

    return cotengra.RandomGreedyOptimizer(_RANDOM_GREEDY_TRIALS, seed=0, simplify=False, parallel=False)


def _hyper() -> Any:
    import cotengra

    return cotengra.HyperOptimizer(
        ["greedy"],
        max_repeats=_HYPER_TRIALS,
        reconf_opts={"subtree_size": 6},
        parallel=False,
        optlib="random",
    )


class _FreshOptimizer:
    """cotengra's optimizers remember their best tree, so each component of a sum needs a new one."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._make = make

    def search(self, *network: Any) -> Any:
        return self._make().search(*network)

    def __call__(self, *network: Any) -> Any:
        return self.search(*network).get_path()


def _by_quimb(ps: PathSum, recorder: Recorder) -> None:
    with recorder.stage("search"):
        network = to_quimb(ps)
        tree = network.contraction_tree(
            _random_greedy() if network.num_tensors > 2 else "greedy", output_inds=()
        )
    memory = float(_BYTES_PER_ENTRY * tree.peak_size())
    detail = f"tree of width {tree.contraction_width():.0f}"
    recorder.record(predicted_memory=memory, work=float(tree.contraction_cost()), evaluator=detail)
    with recorder.stage("evaluate") as budget:
        budget.require_memory(memory, "Contracting this network unsliced")
        if network.num_tensors == 1:  # cotengra 0.7 fails on a tree without a step.
            mantissa, exponent = network.arrays[0], 0
        else:  # quimb's own `contract` cannot pass `check_zero` on to cotengra 0.7.
            mantissa, exponent = tree.contract(network.arrays, strip_exponent=True, check_zero=True)
    size = Scalar(10) ** float(exponent + network.exponent) if mantissa else 1
    recorder.record(value=Scalar(complex(mantissa)) * size)


def _by_function(function: Callable[[PathSum], Any], ps: PathSum, recorder: Recorder) -> None:
    with recorder.stage("evaluate"):
        value = function(ps)
    recorder.record(value=Scalar(value))


class _BuiltIn(partial[None]):
    """An evaluator of ours, which is safe to rehearse."""


_BUILT_IN = {
    **{method: _BuiltIn(_by_pzxsum, method, None) for method in METHODS},
    "greedy": _BuiltIn(_by_pzxsum, CONTRACT, _FreshOptimizer(_greedy)),
    "random-greedy": _BuiltIn(_by_pzxsum, CONTRACT, _FreshOptimizer(_random_greedy)),
    "hyper": _BuiltIn(_by_pzxsum, CONTRACT, _FreshOptimizer(_hyper)),
    "quimb": _BuiltIn(_by_quimb),
}
EVALUATORS = tuple(_BUILT_IN)


def _rehearsed(evaluator: _BuiltIn, ps: PathSum, recorder: Recorder) -> None:
    evaluator(rehearsal().to_sum("confluent"), SILENT)
    evaluator(ps, recorder)


def _task(name: str, evaluator: Any, ps: PathSum) -> Callable[[Recorder], None]:
    if isinstance(evaluator, _BuiltIn):
        return partial(_rehearsed, evaluator, ps)
    if isinstance(evaluator, str) or hasattr(evaluator, "search"):
        return partial(_by_pzxsum, CONTRACT, evaluator, ps)
    if callable(evaluator):
        return partial(_by_function, evaluator, ps)
    raise InputError(f"The evaluator {name!r} is {evaluator!r}. Give a function or a cotengra optimizer.")


def compare_evaluators(
    ps: Source,
    evaluators: Iterable[Any] | None = None,
    *,
    parameters: Parameters = None,
    timeout: float | None = 30.0,
    max_memory: float | None = None,
    progress: bool | None = False,
) -> Comparison:
    """Evaluate the sum of a closed source, just as it stands, in several ways, each in a process of its own.

    Args:
        evaluators: Names from `EVALUATORS`, functions from the sum to a number, or pairs of a name and a
            function, a cotengra optimizer or a cotengra preset. By default, all that are built in.
        parameters, timeout, max_memory, progress: As for `compare`.

    >>> from pzxsum import variables
    >>> x, y, z = variables(3)
    >>> result = compare_evaluators(PathSum([x, y, z], sign=x * y * z), ["enumerate", "greedy"])
    >>> [(row.strategy, round(row.value)) for row in result.rows], result["enumerate"].work
    ([('enumerate', 6), ('greedy', 6)], 8.0)
    """
    from pzxsum.comparison.isolation.worker import worker

    budget, rows = Budget(timeout, max_memory, progress), []
    ps = require_closed(
        as_sum(read_source(ps, parameters, reading_budget(budget.timeout)), parameters, UNLIMITED)
    )
    chosen = select(EVALUATORS if evaluators is None else evaluators, _BUILT_IN, "evaluators")
    tasks = {name: _task(name, evaluator, ps) for name, evaluator in chosen.items()}
    with worker() as run, budget.meter(len(tasks), "compare") as report:
        for name, task in tasks.items():
            rows.append(Row(name, **run(task, budget)))
            report(1)
    return Comparison(*cross_checked(rows, typical_size(ps)), None, None, budget.timeout, budget.memory)
