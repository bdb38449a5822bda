"""The race between searches, and that `plan` shows the planner's own choice."""

import math
import random

import pytest
import pyzx
from sum_oracle import CLIFFORD_T, random_circuit, random_sum

import pzxsum
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.evaluation.job import Cost
from pzxsum.evaluation.planning import choice, residuals
from pzxsum.evaluation.planning.race import Offer, Once, Race
from pzxsum.evaluation.planning.request import Request
from pzxsum.evaluation.sweep import slicing
from pzxsum.simulation import routes


def job(seconds, is_exact=True, memory=0):
    made = Cost()
    made.seconds, made.is_exact, made.memory = seconds, is_exact, memory
    return made


def offer(found, setup=0.0):
    return Offer(setup, lambda: Once(lambda: found), found.is_exact)


def winner(*jobs, budget=UNLIMITED, **request):
    return jobs.index(Race(map(offer, jobs), Request(**request), budget).run())


def test_exactness_is_worth_a_short_wait():
    assert winner(job(0.001, False), job(0.02)) == 1
    assert winner(job(0.001, False), job(0.2)) == 0
    assert winner(job(0.001, False), job(0.02), wants_exact=False) == 0
    assert winner(job(0.001, False), job(200), exact=True) == 1


def test_a_job_must_fit_the_memory():
    assert winner(job(1, memory=1e9), job(50), budget=Budget(max_memory=1e6)) == 1


def test_a_search_starts_only_if_it_can_pay():
    quick, never = job(0.01), Offer(0.01, lambda: pytest.fail("started"), True)
    assert Race([never, offer(quick), never._replace(setup=0, floor=1)], Request(), UNLIMITED).run() is quick
    assert Race([offer(job(100)), offer(quick, setup=1)], Request(), UNLIMITED).run() is quick


def test_effort_stays_in_proportion_to_the_job():
    class Improving:
        seconds, spent = math.inf, 0

        def improve(self, effort, to_beat):
            self.spent += effort
            self.seconds = 2 + 1 / self.spent
            return job(self.seconds)

    search = Improving()
    best = Race([Offer(0, lambda: search, True)], Request(), UNLIMITED).run()
    assert best.seconds / 50 < search.spent < best.seconds / 2


def counting(monkeypatch, module):
    calls, rewrite = [], module.rewrite
    monkeypatch.setattr(module, "rewrite", lambda work, rules: calls.append(rules) or rewrite(work, rules))
    return calls


def test_a_plan_for_all_methods_rewrites_once(monkeypatch):
    calls = counting(monkeypatch, residuals)
    chosen = pzxsum.plan(random_sum(1, 45, 60, "clifford+t", edges=400))
    assert len({option.method for option in chosen.options}) == 3 and chosen.variables > 20
    assert calls == [pzxsum.CONFLUENT_RULES, pzxsum.FULL_RULES]


def test_a_narrow_deep_circuit_is_not_rewritten(monkeypatch):
    calls = [counting(monkeypatch, module) for module in (residuals, routes)]
    circuit = random_circuit(0, 4, 6000, CLIFFORD_T)
    assert pzxsum.plan(circuit, method="contract").detail == "state vector"
    assert calls == [[], []]


@pytest.mark.parametrize(("qubits", "gates"), [(8, 100), (12, 900), (20, 500), (5, 6000)])
def test_the_plan_is_what_runs(monkeypatch, qubits, gates):
    circuit, ran, run_job = random_circuit(1, qubits, gates, CLIFFORD_T), [], choice.run_job
    chosen = pzxsum.plan(circuit, "+" * qubits, "+" * qubits)
    monkeypatch.setattr(choice, "run_job", lambda found, budget: ran.append(found) or run_job(found, budget))
    value = pzxsum.amplitude(circuit, "+" * qubits, "+" * qubits)
    assert value and value.is_exact == chosen.is_exact
    assert sum(found.work for found in ran) == pytest.approx(chosen.work)
    assert {found.method for found in ran} == set(chosen.method.split("+")) - {"none"}


@pytest.mark.parametrize("qubits", [24, 26, 28])
@pytest.mark.parametrize("method", ["auto", "enumerate"])
def test_no_sweep_is_sliced_for_a_sum_that_is_soon_enumerated(monkeypatch, qubits, method):
    rng, circuit = random.Random(qubits), pyzx.Circuit(qubits)
    for qubit in range(qubits):
        circuit.add_gate("T", qubit)
    for _ in range(20 * qubits):
        circuit.add_gate("CCZ", *rng.sample(range(qubits), 3))
    monkeypatch.setattr(slicing, "widest_slice", lambda *_: pytest.fail("a slice was searched for"))
    assert pzxsum.amplitude(circuit, "+" * qubits, input="+" * qubits, method=method).is_exact


def test_a_job_whose_estimate_rises_loses_its_lead():
    class Probing:
        """Like a decomposition, it has one job, and revises that job's estimate."""

        seconds, only = math.inf, job(0)

        def improve(self, effort, to_beat):
            self.seconds = self.only.seconds = 5 if self.only.seconds else 0.05
            return self.only

    for rival in (offer(job(1)), Offer(0.001, lambda: Once(lambda: job(1)), True, floor=0.9)):
        Probing.only = job(0)
        assert Race([Offer(0.0, Probing, True), rival], Request(), UNLIMITED).run().seconds == 1
