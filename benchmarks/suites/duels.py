"""Suites with one peer each: sampling, expectation values, and narrow deep circuits."""

from functools import partial

from benchmarks import families
from benchmarks.bench import Bench
from benchmarks.families import Recipe, random_gates
from benchmarks.measurement import speedup_over_best
from benchmarks.report import Report, each_at_least, race_table
from benchmarks.tools import AER, CLIFFT, QUIMB, Tool, ours


def _duel(
    bench: Bench, title: str, recipes: dict[str, Recipe], peer: Tool, goal: str, least: float
) -> Report:
    tools, cases = bench.tools([ours(), peer]), bench.cases(recipes, title.lower().replace(" ", "_"))
    results = bench.measure(tools, cases)
    ratios = {case: speedup_over_best(by_tool) for case, by_tool in results.items()}
    return Report(title, results, [race_table(cases, results)], [each_at_least(goal, ratios, least)])


def sampling(bench: Bench) -> Report:
    recipes = {
        f"clifford_t_50q_20t_{gates}_gates": families.with_shots(
            partial(random_gates, qubits=50, gates=gates, count=20), 1000
        )
        for gates in (500, 2500)
    }
    report = _duel(bench, "Sampling", recipes, CLIFFT, "1,000 shots: ahead of Clifft", 1)
    report.tables.append(
        "Samples are checked only by the means of each bit and of each two neighbours' parity."
    )
    return report


def expectation(bench: Bench) -> Report:
    recipes = {"qaoa_100q_p2": families.with_zz_on_an_edge(partial(families.qaoa, qubits=100, layers=2))}
    return _duel(bench, "Expectation values", recipes, QUIMB, "⟨ZZ⟩ on an edge: ahead of quimb", 1)


def narrow(bench: Bench) -> Report:
    recipes: dict[str, Recipe] = {
        f"clifford_t_{qubits}q_{gates}_gates": partial(
            random_gates, qubits=qubits, gates=gates, count=gates // 5
        )
        for qubits, gates in ((8, 50000), (14, 20000), (20, 5000), (24, 1000))
    } | {"qaoa_20q_p30": partial(families.qaoa, qubits=20, layers=30)}
    goal = "Not much more than a state vector: at least 0.5× as fast as Aer"
    return _duel(bench, "Narrow deep circuits", recipes, AER, goal, 0.5)
