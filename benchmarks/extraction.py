"""What `to_circuit` gives for reduced sums: `python -m benchmarks.extraction [FOLDER ...]`."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pyzx.circuit import Circuit
from pyzx.extract import extract_circuit
from pyzx.simplify import full_reduce

import pzxsum
from benchmarks.cases.families import AMPLITUDES
from benchmarks.cases.folders import generated
from benchmarks.cases.optimised_pairs import PAIRS
from benchmarks.reports.tables import table
from pzxsum import PathSum
from pzxsum.budget import duration_text
from pzxsum.synthesis.counting import gate_counts

_EXTRACTED, _NOT_PROVED, _NOT_FOUND, _NOT_REDUCED = _OUTCOMES = (
    "Extracted",
    "Found, not proved",
    "Not found",
    "Not reduced",
)
_ROUND_TRIP = "round-trip"

_Reduce = Callable[[object], PathSum]


def rebuilt(ps: PathSum) -> PathSum:
    """The same sum as if written by hand, which remembers no circuit."""
    phases = {factors: phase for phase, factors in ps.terms}
    return PathSum(ps.variables, phases=phases, outputs=ps.outputs, inputs=ps.inputs, scalar=ps.scalar)  # type: ignore[arg-type]


def _simplified(circuit: Circuit) -> object:
    g = circuit.to_graph()
    full_reduce(g)
    return g


ROUTES: dict[str, Callable[[Circuit, _Reduce], PathSum]] = {
    "circuit": lambda circuit, reduce: reduce(circuit),
    "basic": lambda circuit, reduce: reduce(circuit.to_basic_gates()),
    "graph": lambda circuit, reduce: reduce(circuit.to_graph()),
    "zh": lambda circuit, reduce: reduce(circuit.to_graph(zh=True)),
    "full_reduce": lambda circuit, reduce: reduce(_simplified(circuit)),
    "by-hand": lambda circuit, reduce: rebuilt(reduce(circuit)),
    "basic-by-hand": lambda circuit, reduce: rebuilt(reduce(circuit.to_basic_gates())),
    "graph-by-hand": lambda circuit, reduce: rebuilt(reduce(circuit.to_graph())),
    "redrawn": lambda circuit, reduce: pzxsum.from_graph(pzxsum.to_graph(reduce(circuit))),
    _ROUND_TRIP: lambda circuit, reduce: reduce(circuit.to_basic_gates().to_graph()),
}


class Attempt(NamedTuple):
    outcome: str
    seconds: float = 0  # Of the way back alone, with its check.
    t_ratio: float = 0
    two_qubit_ratio: float = 0


def _through_pyzx(ps: PathSum, timeout: float) -> Circuit:
    g = pzxsum.to_graph(ps, extractable=True, timeout=timeout)
    full_reduce(g)
    return extract_circuit(g)


def attempt(circuit: Circuit, route: str, rules: str, cap: float) -> Attempt:
    try:
        ps = ROUTES[route](circuit, partial(pzxsum.reduce, rules=rules, timeout=cap))
    except pzxsum.BudgetError:
        return Attempt(_NOT_REDUCED)
    start = time.perf_counter()
    try:
        found = _through_pyzx(ps, cap) if route == _ROUND_TRIP else pzxsum.to_circuit(ps, timeout=cap)
    except pzxsum.NotUnitaryError:
        raise  # A wrong answer, which no rate should hide.
    except (pzxsum.BudgetError, pzxsum.ExtractionError) as error:
        was_found = any(words in str(error) for words in ("checking the circuit", "not proved equal"))
        return Attempt(_NOT_PROVED if was_found else _NOT_FOUND, time.perf_counter() - start)
    seconds, counts = time.perf_counter() - start, zip(gate_counts(found), gate_counts(circuit), strict=True)
    t_ratio, two_qubit_ratio, _ = (max(1, after) / max(1, before) for after, before in counts)
    return Attempt(_EXTRACTED, seconds, t_ratio, two_qubit_ratio)


def circuits(folders: list[Path], seed: int) -> Iterator[tuple[str, object]]:
    """The files, or else the circuit of each amplitude case and the optimised side of each pair."""
    if folders:
        for path in sorted(path for folder in folders for path in folder.iterdir()):
            if path.suffix in (".qasm", ".qc"):
                yield path.stem, pzxsum.load(path)
        return
    with tempfile.TemporaryDirectory() as scratch:
        for name, recipe in (AMPLITUDES | PAIRS).items():
            yield name, pzxsum.load(generated(name, recipe, seed, Path(scratch)).files[-1])


def summary(route: str, attempts: list[Attempt]) -> list[str]:
    counts = [str(sum(each.outcome == outcome for each in attempts)) for outcome in _OUTCOMES]
    if not (successes := [each for each in attempts if each.outcome == _EXTRACTED]):
        return [f"`{route}`", *counts, "", "", ""]
    _, seconds, *ratios = zip(*successes, strict=True)
    spreads = [f"{statistics.geometric_mean(each):.2f}, {max(each):.2f}" for each in ratios]
    times = f"{duration_text(statistics.median(seconds))}, {duration_text(max(seconds))}"
    return [f"`{route}`", *counts, *spreads, times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of .qasm or .qc files (default: generated)")
    parser.add_argument("--routes", nargs="+", default=["circuit", "by-hand"], choices=list(ROUTES))
    parser.add_argument("--rules", default="full", choices=["full", "confluent"])
    parser.add_argument("--cap", type=float, default=30, help="seconds for each call; PyZX has no limit")
    parser.add_argument("--seed", type=int, default=0, help="for the generated circuits")
    arguments = parser.parse_args()
    attempts = {route: list[Attempt]() for route in arguments.routes}
    print(f"{'circuit':36}{'route':14}{'T in':>8}{'T ratio':>9}{'2q ratio':>9}{'seconds':>9}  outcome")
    for name, circuit in circuits(arguments.folders, arguments.seed):
        assert isinstance(circuit, Circuit)
        for route, made in attempts.items():
            made.append(last := attempt(circuit, route, arguments.rules, arguments.cap))
            sizes = f"{gate_counts(circuit).t_count:8}{last.t_ratio:9.2f}{last.two_qubit_ratio:9.2f}"
            print(f"{name:36}{route:14}{sizes}{last.seconds:9.2f}  {last.outcome}", flush=True)
    ratios = [f"{kind} out ÷ in: geometric mean, worst" for kind in ("T-count", "Two-qubit gates")]
    headings = ["Route", *_OUTCOMES, *ratios, "Time: median, longest"]
    print(f"\n{table(headings, [summary(route, made) for route, made in attempts.items()])}")


if __name__ == "__main__":
    main()
