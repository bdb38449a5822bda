"""pzxsum itself. It is told the caps, as a user would tell it."""

from dataclasses import asdict
from functools import cache
from typing import Any

import pzxsum
from benchmarks.adapters import Fields, NoAnswerError, Timed, amplitude_fields
from pzxsum.comparison.warm_up import warm_up

# Loading the kernels is our counterpart of a peer's loading its compiled library. Some of them only
# start on circuits that are too hard for a warm-up that every peer must finish.
warm_up()


@cache
def _cluster(workers: int) -> Any:
    from distributed import Client

    client = Client(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    client.run(warm_up)
    return client


def _budget(question: Fields) -> Fields:
    executor = _cluster(question["workers"]) if "workers" in question else None
    return {"timeout": question["cap"], "max_memory": question["memory"], "executor": executor}


def amplitude(question: Fields) -> Timed:
    circuit, budget = pzxsum.load(question["files"][0]), _budget(question)

    def timed() -> Fields:
        value = pzxsum.amplitude(circuit, question["output"], method=question.get("method", "auto"), **budget)
        return amplitude_fields(complex(value)) | {"is_exact": value.is_exact}

    return timed


def plan(question: Fields) -> Timed:
    circuit, budget = pzxsum.load(question["files"][0]), _budget(question)
    return lambda: asdict(pzxsum.plan(circuit, question["output"], **budget))


def sample(question: Fields) -> Timed:
    circuit, budget = pzxsum.load(question["files"][0]), _budget(question)
    return lambda: {"counts": pzxsum.sample(circuit, question["shots"], seed=0, **budget)}


def expectation(question: Fields) -> Timed:
    circuit, budget = pzxsum.load(question["files"][0]), _budget(question)
    pauli = dict.fromkeys(question["z_qubits"], "Z")
    return lambda: {"expectation": float(pzxsum.expectation(circuit, pauli, **budget))}


def verify(question: Fields) -> Timed:
    (a, b), budget = map(pzxsum.load, question["files"]), _budget(question)

    def timed() -> Fields:
        verdict = pzxsum.verify(a, b, **budget)
        if verdict.equivalent is None:
            raise NoAnswerError(verdict.reason)
        return {"equivalent": verdict.equivalent, "is_exact": verdict.is_exact, "reason": verdict.reason}

    return timed
