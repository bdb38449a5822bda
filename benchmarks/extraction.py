"""How often `to_circuit` succeeds on reduced sums: `python -m benchmarks.extraction [FOLDER ...]`."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pyzx.circuit import Circuit

import pzxsum
from benchmarks.cases.families import AMPLITUDES
from benchmarks.cases.folders import generated
from benchmarks.cases.optimised_pairs import PAIRS
from benchmarks.reports.tables import table
from pzxsum.budget import duration_text

_EXTRACTED, _NOT_PROVED, _NOT_FOUND, _NOT_REDUCED = _OUTCOMES = (
    "Extracted",
    "Found, not proved",
    "Not found",
    "Not reduced",
)


class Attempt(NamedTuple):
    outcome: str
    seconds: float = 0  # Of `to_circuit`, with its check.
    growth: float = 0  # Gates out over gates in.


def attempt(circuit: Circuit, rules: str, cap: float) -> Attempt:
    try:
        ps = pzxsum.reduce(pzxsum.from_circuit(circuit, timeout=cap), rules, timeout=cap)
    except pzxsum.BudgetError:
        return Attempt(_NOT_REDUCED)
    start = time.perf_counter()
    try:
        gates = len(pzxsum.to_circuit(ps, timeout=cap).gates)
    except pzxsum.NotUnitaryError:
        raise  # A wrong answer, which no rate should hide.
    except (pzxsum.BudgetError, pzxsum.ExtractionError) as error:
        was_found = any(words in str(error) for words in ("checking the circuit", "not proved equal"))
        return Attempt(_NOT_PROVED if was_found else _NOT_FOUND, time.perf_counter() - start)
    return Attempt(_EXTRACTED, time.perf_counter() - start, gates / max(1, len(circuit.gates)))


def circuits(folders: list[Path], seed: int) -> Iterator[tuple[str, object]]:
    """The files, or else the circuit of each amplitude case and the optimised side of each pair."""
    if folders:
        for path in sorted(path for folder in folders for path in folder.glob("*.qasm")):
            yield path.stem, pzxsum.load(path)
        return
    with tempfile.TemporaryDirectory() as scratch:
        for name, recipe in (AMPLITUDES | PAIRS).items():
            yield name, pzxsum.load(generated(name, recipe, seed, Path(scratch)).files[-1])


def summary(rules: str, attempts: list[Attempt]) -> list[str]:
    counts = [str(sum(each.outcome == outcome for each in attempts)) for outcome in _OUTCOMES]
    if not (successes := [each for each in attempts if each.outcome == _EXTRACTED]):
        return [f'`"{rules}"`', *counts, "", ""]
    seconds, growths = [each.seconds for each in successes], [each.growth for each in successes]
    growth = f"{statistics.median(growths):.2g}, {max(growths):.2g}"
    return [f'`"{rules}"`', *counts, duration_text(statistics.median(seconds)), growth]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of .qasm files (default: generated circuits)")
    parser.add_argument("--rules", nargs="+", default=["full", "confluent"], choices=["full", "confluent"])
    parser.add_argument("--cap", type=float, default=10, help="seconds for each circuit")
    parser.add_argument("--seed", type=int, default=0, help="for the generated circuits")
    arguments = parser.parse_args()
    attempts = {rules: list[Attempt]() for rules in arguments.rules}
    print(f"{'circuit':36}{'rules':10}{'qubits':>7}{'gates in':>10}{'out ÷ in':>10}{'seconds':>9}  outcome")
    for name, circuit in circuits(arguments.folders, arguments.seed):
        assert isinstance(circuit, Circuit)
        for rules, made in attempts.items():
            made.append(last := attempt(circuit, rules, arguments.cap))
            sizes = f"{circuit.qubits:7}{len(circuit.gates):10}{last.growth:10.2f}"
            print(f"{name:36}{rules:10}{sizes}{last.seconds:9.2f}  {last.outcome}", flush=True)
    headings = ["Sum reduced with", *_OUTCOMES, "Median time of a success", "Gates out ÷ in: median, worst"]
    print(f"\n{table(headings, [summary(rules, made) for rules, made in attempts.items()])}")


if __name__ == "__main__":
    main()
