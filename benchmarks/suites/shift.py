"""How time and memory grow on hidden shift circuits."""

from functools import partial

from benchmarks.cases import families
from benchmarks.cases.folders import Recipe
from benchmarks.harness.bench import Bench
from benchmarks.harness.measurement import OURS, Results, speedup
from benchmarks.harness.record import Record
from benchmarks.harness.tools import ours
from benchmarks.reports import plots
from benchmarks.reports.tables import Report, both_times, table
from pzxsum.budget import size_text

_GROWING: dict[str, Recipe] = {
    f"growth_{n}q": partial(families.shift, qubits=n, cczs=10 * n, padding=10) for n in (100, 300, 1000, 3000)
}


def measure(bench: Bench) -> Results:
    return bench.measure(bench.tools([ours()]), bench.cases(_GROWING))


def report(record: Record) -> Report:
    by_qubits = {record.cases[case]["qubits"]: by_tool[OURS] for case, by_tool in record.results.items()}
    rows = []
    for n, m in sorted(by_qubits.items()):
        tenth = by_qubits.get(n / 10)
        growth = f"{speedup(tenth, m)} ({speedup(tenth.when_warm(), m.when_warm())})" if tenth else ""
        rows.append([f"{n:,}", f"{10 * n:,}", both_times(m), growth, size_text(m.peak_memory or 0)])
    headings = ["Qubits", "CCZ gates", OURS, "÷ a tenth of the size", "Peak memory of the process"]
    seconds = {n: m.seconds for n, m in sorted(by_qubits.items()) if m.is_ok}
    return Report(
        "Hidden shift", [table(headings, rows)], {"shift": plots.scaling(seconds)} if seconds else {}
    )
