import json
import random
import sys
from pathlib import Path

import pytest

pytest.importorskip("matplotlib")
if sys.platform != "linux":
    pytest.skip("the harness needs Linux", allow_module_level=True)

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT))  # The harness is not installed with the package.

import pzxsum  # noqa: E402
from benchmarks import optimization  # noqa: E402
from benchmarks.__main__ import main  # noqa: E402
from benchmarks.cases import families  # noqa: E402
from benchmarks.cases.folders import Case, Draft, write_cases  # noqa: E402
from benchmarks.cases.optimised_pairs import adder  # noqa: E402
from benchmarks.harness import agreement  # noqa: E402
from benchmarks.harness.measurement import OK, TIMEOUT, Caps, Measurement, Ratio, speedup  # noqa: E402
from benchmarks.harness.record import Record  # noqa: E402
from benchmarks.harness.tool_process import run_once  # noqa: E402
from benchmarks.suites import amplitudes  # noqa: E402


def test_runs_add_up_in_one_file_whose_report_exposes_a_wrong_answer(tmp_path, capsys):
    texts, fields = families.shift(random.Random(0), 8, 4, 3, over_t=True)
    write_cases(
        [Draft("right", texts, fields), Draft("planted", texts, fields | {"amplitude": [-1, 0]})], tmp_path
    )
    command = ["amplitudes", str(tmp_path), "--out", str(tmp_path), "--repeats", "2"]
    assert main([*command, "--tools", "pyzx", "--cases", "right"]) == 0
    assert main([*command, "--tools", "pzxsum", "--keep", "--cap", "3"]) == 2
    assert main([*command, "--tools", "pzxsum", "--keep"]) == 1
    results = json.loads((tmp_path / "amplitudes.json").read_text())["results"]
    assert [(len(m["times"]), len(m["warm_times"])) for m in results["right"].values()] == [(2, 2), (2, 2)]
    capsys.readouterr()
    assert main(["report", "--out", str(tmp_path), "--images", str(tmp_path / "drawn")]) == 1
    assert [line for line in capsys.readouterr().out.splitlines() if line.startswith("- ")] == [
        "- pzxsum on planted: wrong."
    ]
    assert (tmp_path / "drawn" / "headline.png").exists()


def test_a_tool_is_killed_at_the_cap(tmp_path):
    texts = families.clifford(random.Random(0), 40, 20000)[0] * 2
    (hard,) = write_cases([Draft("hard", texts, {"qubits": 40, "equivalent": True})], tmp_path)
    assert run_once(Path(sys.executable), "pyzx", {}, hard, Caps(0.01, 4e9)).status == TIMEOUT


@pytest.mark.parametrize(
    ("answers", "statuses"),
    [
        ([{"amplitude": [0, 1e-9]}, {"probability": 1e-18}], ["ok", "ok"]),
        ([{"amplitude": [0, 1e-9]}, {"amplitude": [1e-9, 0]}], ["disputed", "disputed"]),
        ([{"amplitude": [1e-9, 0]}, {"amplitude": [1e-9, 0]}, {"probability": 0}], ["ok", "ok", "wrong"]),
        ([{"amplitude": [1e-9, 0]}, {"amplitude": [None, 0]}, {"overflowed": True}], ["ok", "wrong", "ok"]),
    ],
)
def test_without_a_known_answer_the_tools_check_each_other(answers, statuses):
    by_tool = {str(index): Measurement(OK, [1], answer) for index, answer in enumerate(answers)}
    agreement.check(Case("case", "amplitude", (), {"qubits": 60}), by_tool)
    assert [measurement.status for measurement in by_tool.values()] == statuses


def test_a_peer_s_timeout_bounds_the_ratio_and_ours_makes_it_zero():
    quick, capped = Measurement(OK, [1, 2, 9]), Measurement(TIMEOUT, [10])
    assert speedup(quick, capped) == Ratio(5, is_lower_bound=True)
    assert speedup(capped, quick) == Ratio(0)


def test_the_means_are_grouped_by_the_best_peer_s_first_call():
    def timed(first, warm):
        return Measurement(OK, [first], warm_times=[warm])

    peers = {
        "a": timed(0.4, 0.1),
        "b": timed(1.6, 0.4),
        "c": timed(0.05, 0.05),
        "d": Measurement(TIMEOUT, [10]),
    }
    results = {case: {"pzxsum": timed(0.1, 0.05), "peer": peer} for case, peer in peers.items()}
    cases = {case: {"kind": "amplitude"} for case in peers}
    summary = amplitudes.report(Record("", "", Caps(10, 1), cases=cases, results=results)).blocks[1]
    assert summary.splitlines()[2:] == [
        "| The best peer needs over 0.2 s | 2 of 2 | 8× | 4× | 4× on a |",
        "| The best peer needs under 0.2 s | 0 of 1 | 0.5× | 1× | 0.5× on c |",
        "| No peer finishes | 1 of 1 | > 100× | > 200× | > 100× on d |",
    ]


def test_the_generated_adder_adds():
    # The carry in, b and a bit by bit from the lowest, and the carry out: 3 + 2 = 5.
    assert pzxsum.amplitude(adder(2), "011011", "001110") == 1


def test_the_generated_hidden_shifts_have_their_stated_answer():
    (text,), fields = families.shift(random.Random(1), 20, 10, 5)
    assert pzxsum.amplitude(pzxsum.loads(text), fields["output"]) == 1


def test_the_optimisers_are_counted_and_a_refuted_result_is_a_fault(tmp_path, capsys, monkeypatch):
    (tmp_path / "adder.qasm").write_text(pzxsum.to_qasm(adder(1)))
    command = [str(tmp_path), "--out", str(tmp_path / "out"), "--peers", str(tmp_path), "--repeats", "1"]
    monkeypatch.setattr(optimization, "run_once", lambda *_: Measurement(OK, [1], {"equivalent": False}))
    assert optimization.main([*command, "--search", "0.2"]) == 1
    printed = capsys.readouterr().out
    assert "| adder | 14 / 17 | 8 /" in printed and "WRONG by PyZX, WRONG by PyZX" in printed
