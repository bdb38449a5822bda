"""Checks `plan`'s estimate of a job that is too long to run: `python -m benchmarks.long_job FILE`.

It plans the amplitude of the all-zero output, runs the first few tasks as the whole job would, and scales up.
"""

import argparse
import time

from pzxsum.budget import Budget, duration_text
from pzxsum.comparison.warm_up import warm_up
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.runner import run_job, wall_seconds
from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.simulation.amplitudes import amplitude_choice
from pzxsum.simulation.states import prepare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--tasks", type=int, default=32, help="how many to run (default: %(default)s)")
    options, budget = parser.parse_args(), Budget()
    warm_up()
    prepared = prepare(options.file, None, None, budget)
    choice = amplitude_choice(prepared, "0" * len(prepared.qubit_wires), "auto", Request())
    job = max(choice.jobs, key=lambda job: job.seconds, default=None)
    if not isinstance(job, TreeJob) or job.task_count <= options.tasks:
        parser.error("Only a contraction of more slices than --tasks has tasks that are all alike.")
    estimate, count = wall_seconds(job, budget), job.task_count
    job.task_count, start = options.tasks, time.perf_counter()
    run_job(job, budget)
    seconds = time.perf_counter() - start
    print("| Job | Estimate | Tasks run | Their time | Scaled to all |\n|---|---|---|---|---|")
    times = map(duration_text, (seconds, seconds * count / options.tasks))
    print(
        f"| {job.detail} | {duration_text(estimate)} | {options.tasks} of {count:,} | {' | '.join(times)} |"
    )


if __name__ == "__main__":
    main()
