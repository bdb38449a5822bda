"""Reads the exported files with pzxsum, and counts how they fare. This needs none of the tools."""

import argparse
import itertools
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from pyzx.circuit import Circuit
from pyzx.circuit.gates import Reset, XPhase, ZPhase

import pzxsum
from pzxsum.algebra.angles import read_phase
from tools.exporters.cases import DROPS_PHASE, FAITHFUL, FAULTY, Case, load_exports, probe_phases

READ = {FAITHFUL: "right", DROPS_PHASE: "right up to a dropped phase", FAULTY: "faulty, read as written"}
RIGHTLY_REFUSED, REFUSED, WRONG = "rightly refused", "refused", "wrong"
_TOLERANCE = 1e-9


def judge(case: Case) -> tuple[str, str]:
    """How the case fares, and the details of a refusal or a wrong result."""
    try:
        circuit = pzxsum.loads(case.text)
        assert isinstance(circuit, Circuit)
        if case.refusal:
            return WRONG, "It was read, and should have been refused."
        error = _probability_error(case, circuit) if case.probabilities else _state_error(case, circuit)
    except pzxsum.PzxsumError as refusal:
        return RIGHTLY_REFUSED if case.refusal and case.refusal in str(refusal) else REFUSED, str(refusal)
    return (READ[case.standing], "") if error < _TOLERANCE else (WRONG, f"It is off by {error:.2g}.")


def _probability_error(case: Case, circuit: Circuit) -> float:
    return max(
        abs(complex(pzxsum.probability(circuit, dict(enumerate(map(int, bits))))) - expected)
        for bits, expected in case.probabilities.items()
    )


def _state_error(case: Case, circuit: Circuit) -> float:
    width = len(case.vector).bit_length() - 1
    if circuit.qubits != width:
        return np.inf
    if case.starts_at_zero:  # A preparation's resets come first, and so do nothing.
        circuit.gates = [gate for gate in circuit.gates if not isinstance(gate, Reset)]
    for qubit in range(0 if case.starts_at_zero else width):
        x, z = map(read_phase, probe_phases(qubit))
        circuit.gates[:0] = XPhase(qubit, x), ZPhase(qubit, z)
    outputs = list(map("".join, itertools.product("01", repeat=width)))
    found = pzxsum.amplitudes(circuit, outputs, parameters=case.parameters or None)
    return float(np.abs(np.array(list(map(complex, found))) - case.vector).max())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that the export wrote")
    parser.add_argument(
        "--list", action="store_true", help="also name faulty files and what was not exported"
    )
    options = parser.parse_args()
    columns = [*READ.values(), RIGHTLY_REFUSED, REFUSED, WRONG]
    rows, failures = [["Tool", "Exported", *map(str.capitalize, columns)], ["---"] * (2 + len(columns))], 0
    for export in load_exports(options.folder):
        counts: Counter[str] = Counter()
        for case in export.cases:
            result, details = judge(case)
            counts[result] += 1
            if result in (REFUSED, WRONG) or (options.list and case.standing == FAULTY):
                print(f"{export.tool}: {case.name}: {result}. {details}", flush=True)
        for name, message in export.not_exported.items() if options.list else ():
            print(f"{export.tool}: {name}: not exported. {message}")
        failures += counts[REFUSED] + counts[WRONG]
        rows.append(
            [
                f"{export.tool} {export.tool_version}",
                str(len(export.cases)),
                *(str(counts[c]) for c in columns),
            ]
        )
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))
    return 1 if failures or len(rows) == 2 else 0


if __name__ == "__main__":
    sys.exit(main())
