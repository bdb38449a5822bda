"""Checks `plan`'s estimate of a job that is too long to run: `python -m benchmarks.long_job`.

It plans one amplitude, runs tasks drawn at random for a while, as many at once as the whole job would, and scales up.
"""

import argparse
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pzxsum
from benchmarks.cases.families import AMPLITUDES
from benchmarks.reports.tables import table
from pzxsum.budget import Budget, duration_text
from pzxsum.evaluation.job import Job, Stop
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.runner import tasks_at_once, wall_seconds
from pzxsum.simulation.amplitudes import amplitude_planner
from pzxsum.simulation.states import prepare


def task_times(job: Job, seconds: float, seed: int) -> list[float]:
    """Without the first, which also pays for setting up, unless it is the only one."""
    rng, times = random.Random(seed), list[float]()
    while sum(times) < seconds:
        start = time.perf_counter()
        job.run(rng.randrange(job.task_count), Stop())
        times.append(time.perf_counter() - start)
    return times[1:] or times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "case",
        nargs="?",
        default="pauli_exp_50q_140",
        help="a generated case or a file (default: %(default)s)",
    )
    add("--seed", type=int, default=0, help="for a generated case (default: 0)")
    add("--seconds", type=float, default=20, help="how long to run tasks for (default: %(default)g)")
    options = parser.parse_args()
    if options.case in AMPLITUDES:
        (text,), fields = AMPLITUDES[options.case](random.Random(f"{options.case} {options.seed}"))
        source, output = pzxsum.loads(text), fields["output"]
    else:
        source, output = pzxsum.load(options.case), None
    budget, start = Budget(), time.perf_counter()
    prepared = prepare(source, None, None, budget)
    choice = amplitude_planner(prepared, output or "0" * len(prepared.qubit_wires), "auto").choose(Request())
    planning, job = time.perf_counter() - start, max(choice.jobs, key=lambda job: job.seconds, default=None)
    if job is None or job.seconds / job.task_count > 10 * options.seconds:
        parser.error("There is no task to run, or one task would take far longer than --seconds.")
    threads = tasks_at_once(job, budget)
    with ThreadPoolExecutor(threads) as pool:
        found = pool.map(lambda seed: task_times(job, options.seconds, seed), range(threads))
        times = [seconds for part in found for seconds in part]
    whole = sum(times) / len(times) * job.task_count / threads
    row = [job.detail, duration_text(planning), duration_text(wall_seconds(job, budget))]
    row += [f"{len(times):,} of {job.task_count:,}", duration_text(whole)]
    print(table(["Job", "Planning", "Estimate", "Tasks run", "Their time, scaled to all"], [row]))


if __name__ == "__main__":
    main()
