"""tzap, as `tzap -O3 --decompose-ccx` runs it."""

from pathlib import Path

import tzap

from benchmarks.adapters import Fields, Timed


def optimize(question: Fields) -> Timed:
    text = Path(question["files"][0]).read_text()
    return lambda: {"qasm": tzap.optimize_qasm(text, level="O3", decompose_ccx=True).qasm}
