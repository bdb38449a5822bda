"""Pairs of circuits, against the equivalence checkers."""

from benchmarks.cases.optimised_pairs import PAIRS
from benchmarks.harness.bench import Bench
from benchmarks.harness.measurement import OURS, Results
from benchmarks.harness.record import Record
from benchmarks.harness.tools import PYZX, QCEC, QUPRS, ours
from benchmarks.reports import plots
from benchmarks.reports.tables import Report, race_table, summary_table
from pzxsum.budget import size_text


def measure(bench: Bench) -> Results:
    tools = bench.tools([ours(), PYZX, QCEC, QUPRS])
    return bench.measure(tools, bench.cases(PAIRS, "verify"))


def report(record: Record) -> Report:
    groups: dict[str, Results] = {"A peer decides": {}, "No peer decides": {}}
    for case, by_tool in record.results.items():
        is_decided = any(m.is_ok for tool, m in by_tool.items() if tool != OURS)
        groups["A peer decides" if is_decided else "No peer decides"][case] = by_tool
    blocks = [race_table(record), summary_table(groups)]
    if own := [by_tool[OURS] for by_tool in record.results.values() if OURS in by_tool]:
        right, peak = sum(m.is_ok for m in own), size_text(max(m.peak_memory or 0 for m in own))
        blocks.append(
            f"pzxsum gives the right verdict on {right} of {len(own)}, in at most {peak} for the process."
        )
    return Report("Equivalence", blocks, {"pairs": plots.times(record.results, record.caps.seconds)})
