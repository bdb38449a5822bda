"""Times the readers against PyZX's, and at two sizes: `python benchmarks/reading.py [FILE ...]`."""

import argparse
import gc
import random
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

from pyzx.circuit import Circuit

from pzxsum.formats import loads

QUBITS = 1000
HEADER = f"""OPENQASM 2.0;
include "qelib1.inc";
gate majority a,b,c {{ cx c,b; cx c,a; ccx a,b,c; }}
qreg q[{QUBITS}];
creg m[{QUBITS}];
"""
# Each family's statements, and how many of them PyZX is timed on: it is slow on angles.
FAMILIES = {
    "Clifford+T": (
        ["h {a}", "t {a}", "tdg {a}", "s {a}", "cx {a},{b}", "cz {a},{b}", "ccx {a},{b},{c}"],
        10**5,
    ),
    "multiples of pi": (["h {a}", "rz({k}*pi/512) {a}", "cu1(pi/{k}) {a},{b}", "cx {a},{b}"], 10**4),
    "distinct floats": (["rz({x}) {a}", "rx({x}) {a}", "cx {a},{b}"], 10**4),
    "defined gates": (["majority {a},{b},{c}", "h {a}"], 10**5),
    "measurements": (["h {a}", "cx {a},{b}", "measure {a} -> m[{k}]", "reset {a}"], 10**5),
}


def program(forms: list[str], statements: int) -> str:
    rng = random.Random(0)
    lines = []
    for _ in range(statements):
        a, b, c = (f"q[{qubit}]" for qubit in rng.sample(range(QUBITS), 3))
        lines.append(rng.choice(forms).format(a=a, b=b, c=c, k=rng.randrange(1, QUBITS), x=rng.uniform(1, 6)))
    return HEADER + ";\n".join(lines) + ";\n"


def seconds(read: Callable[[str], object], text: str, repeats: int = 3) -> float:
    """The least processor time of several readings. Freeing the circuit is not counted."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        circuit = read(text)
        gc.collect(1)  # pzxsum puts off collecting while it reads, and must pay for it here.
        times.append(time.process_time() - start)
        del circuit
    return min(times)


def peak_megabytes(text: str) -> float:
    tracemalloc.start()
    loads(text)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def compare(name: str, text: str, read_with_pyzx: Callable[[str], Circuit] = Circuit.from_qasm) -> None:
    ours, theirs = seconds(loads, text), seconds(read_with_pyzx, text)
    print(
        f"| {name} | {len(text.splitlines()):,} | {ours:.3f} s | {theirs:.3f} s | {theirs / ours:.1f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="further OpenQASM files that both readers accept")
    files = parser.parse_args().files
    print("| Input | Lines | pzxsum | PyZX | Ratio |\n|---|---|---|---|---|")
    for name, (forms, statements) in FAMILIES.items():
        compare(name, program(forms, statements))
    for path in files:
        compare(path.stem, path.read_text())
    circuit = Circuit.from_qasm(program(*FAMILIES["Clifford+T"]))
    compare("Clifford+T as .qc", circuit.to_qc(), Circuit.from_qc)
    compare("Clifford+T as Quipper", circuit.to_quipper(), Circuit.from_quipper)
    print("\n| Input | Statements | Time | Peak memory |\n|---|---|---|---|")
    for name in ("Clifford+T", "multiples of pi"):
        for statements in (10**5, 10**6):
            text = program(FAMILIES[name][0], statements)
            print(
                f"| {name} | {statements:,} | {seconds(loads, text):.2f} s | {peak_megabytes(text):.0f} MB |"
            )


if __name__ == "__main__":
    main()
