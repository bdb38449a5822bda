"""What runs in a child process for one row of `compare`."""

import contextlib
import numbers
import pickle
from collections.abc import Callable, Iterable
from typing import Any, cast

from pyzx.graph.base import BaseGraph

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.comparison.isolation.recorder import SILENT, Recorder
from pzxsum.comparison.measures import counts
from pzxsum.comparison.problem import Problem, rehearsal
from pzxsum.comparison.strategies import BUILT_IN, Graph, NotApplicableError, Strategy, is_plain_zx
from pzxsum.diagrams.from_graph import from_graph
from pzxsum.errors import InputError
from pzxsum.pathsum import PathSum
from pzxsum.simulation.amplitudes import evaluate


def _wire_counts(residual: PathSum | Graph) -> Iterable[int]:
    if isinstance(residual, PathSum):
        return len(residual.inputs), len(residual.outputs)
    return residual.num_inputs(), residual.num_outputs()


def _value(residual: PathSum | Graph, by_pyzx: bool, budget: Budget) -> Scalar:
    if isinstance(residual, PathSum):
        return evaluate(residual, rules=(), timeout=budget.timeout, max_memory=budget.memory, progress=False)
    if not by_pyzx:
        return _value(from_graph(residual), False, budget)
    # What PyZX picks by itself from 0.10.6 on. Before that it always contracts naively.
    strategy: Any = "naive" if residual.backend == "multigraph" else "rw-auto"
    return Scalar(complex(residual.to_tensor(strategy=strategy)))


def _measure(strategy: Strategy, problem: Problem, recorder: Recorder) -> None:
    with recorder.stage("simplify"):
        residual: Any = strategy(problem)
    if isinstance(residual, numbers.Complex):
        if problem.output is None:
            raise InputError("The strategy returned a number, but there is no output. Pass one to compare().")
        recorder.record(value=Scalar(cast(complex, residual)), simplify_seconds=None)
        return
    if not isinstance(residual, PathSum | BaseGraph):
        raise InputError(
            f"The strategy returned a {type(residual).__name__}. Return a PathSum, a PyZX graph or a number."
        )
    recorder.record(**counts(residual), residual=pickle.dumps(residual))
    if problem.output is None:
        return
    if any(_wire_counts(residual)):
        raise InputError("The residual has open wires. Start from problem.to_sum() or problem.to_graph().")
    # Beyond plain ZX, PyZX has only its naive contraction, whose cost depends on how the diagram is drawn.
    by_pyzx = isinstance(residual, BaseGraph) and is_plain_zx(residual)
    recorder.record(evaluator="pyzx" if by_pyzx else "pzxsum")
    with recorder.stage("evaluate") as budget:
        value = _value(residual, by_pyzx, budget)
    recorder.record(value=value)


def run_strategy(strategy: Strategy | str, problem: Problem, recorder: Recorder) -> None:
    """A built-in strategy is given by name. It is rehearsed, because a new process is slow at first."""
    if isinstance(strategy, str):
        strategy = BUILT_IN[strategy]
        with contextlib.suppress(NotApplicableError):
            _measure(strategy, rehearsal(), SILENT)
    _measure(strategy, problem, recorder)


def measure_residual(measure: Callable[[PathSum | Graph], int], residual: bytes, recorder: Recorder) -> None:
    with recorder.stage("search"):
        recorder.record(size=measure(pickle.loads(residual)))
