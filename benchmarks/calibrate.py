"""Measures each evaluator against the cost model: `python -m benchmarks.calibrate [EVALUATOR ...]`.

A ratio far from 1 means that the named constants of that evaluator's `costs.py` should be scaled by it.
Times are processor seconds, the least of three runs.
"""

import argparse
import importlib
import pkgutil
import time
from collections.abc import Callable
from functools import partial

from benchmarks import calibration
from pzxsum.budget import Budget
from pzxsum.evaluation.job import Job, Search, Stop

_SEARCH_EFFORT = 0.1
_LIMITS = Budget(timeout=600, max_memory=2e9)


def least_seconds(run: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        run()
        times.append(time.process_time() - start)
    return min(times)


def run_whole(job: Job) -> None:
    for task in range(job.task_count):
        job.run(task, Stop())


def report(evaluator: str, name: str, case: Job | Search) -> None:
    if isinstance(case, Search):
        modelled, measured = _SEARCH_EFFORT, least_seconds(partial(case.improve, _SEARCH_EFFORT, 0))
    else:
        _LIMITS.require_memory(case.memory, name)
        _LIMITS.require_time(case.seconds, name)
        modelled, measured = case.seconds, least_seconds(partial(run_whole, case))
    print(
        f"| {evaluator} | {name} | {modelled:.3g} | {measured:.3g} | {measured / modelled:.2f} |", flush=True
    )


def main() -> None:
    known = [module.name for module in pkgutil.iter_modules(calibration.__path__)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("evaluators", nargs="*", default=known, help=f"of {', '.join(known)} (default: all)")
    evaluators = parser.parse_args().evaluators
    if not set(evaluators) <= set(known):
        parser.error(f"The evaluators are {', '.join(known)}.")
    print("| Evaluator | Constants | Model (s) | Measured (s) | Ratio |\n|---|---|---|---|---|")
    for evaluator in evaluators:
        for name, case in importlib.import_module(f"{calibration.__name__}.{evaluator}").cases():
            report(evaluator, name, case)


if __name__ == "__main__":
    main()
