"""How often `to_circuit` succeeds on reduced sums: `python benchmarks/extraction.py FOLDER ...`."""

import argparse
import time
from collections import Counter
from pathlib import Path

from pyzx.circuit import Circuit

import pzxsum


def attempt(circuit: Circuit, rules: str, cap: float) -> tuple[str, float, int | None]:
    """The outcome, the seconds that `to_circuit` took with its check, and the length of its circuit."""
    try:
        ps = pzxsum.reduce(pzxsum.from_circuit(circuit, timeout=cap), rules, timeout=cap)
    except pzxsum.BudgetError:
        return "not reduced in time", 0, None
    start, gates = time.perf_counter(), None
    try:
        outcome, gates = "extracted", len(pzxsum.to_circuit(ps, timeout=cap).gates)
    except pzxsum.NotUnitaryError:
        raise  # A wrong answer, which no rate should hide.
    except (pzxsum.BudgetError, pzxsum.ExtractionError) as error:
        was_found = any(words in str(error) for words in ("checking the circuit", "not proved equal"))
        outcome = "found, not proved" if was_found else "not found"
    return outcome, time.perf_counter() - start, gates


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="folders of .qasm files")
    parser.add_argument("--rules", nargs="+", default=["full", "confluent"], choices=["full", "confluent"])
    parser.add_argument("--cap", type=float, default=10, help="seconds for each circuit")
    arguments = parser.parse_args()
    outcomes = {rules: Counter[str]() for rules in arguments.rules}
    print(f"{'circuit':32}{'rules':10}{'qubits':>7}{'gates in':>10}{'gates out':>10}{'seconds':>9}  outcome")
    for path in sorted(path for folder in arguments.folders for path in folder.glob("*.qasm")):
        circuit = pzxsum.load(path)
        assert isinstance(circuit, Circuit)
        for rules, counts in outcomes.items():
            outcome, seconds, gates = attempt(circuit, rules, arguments.cap)
            counts[outcome] += 1
            sizes = f"{circuit.qubits:7}{len(circuit.gates):10}{'-' if gates is None else gates:>10}"
            print(f"{path.stem:32}{rules:10}{sizes}{seconds:9.2f}  {outcome}", flush=True)
    for rules, counts in outcomes.items():
        print(f"{rules}: of {counts.total()},", ", ".join(f"{n} {name}" for name, n in counts.most_common()))


if __name__ == "__main__":
    main()
