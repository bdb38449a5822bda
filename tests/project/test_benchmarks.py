import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("matplotlib")
if sys.platform != "linux":
    pytest.skip("the harness needs Linux", allow_module_level=True)

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT))  # The harness is not installed with the package.

import pzxsum  # noqa: E402
from benchmarks import agreement, families  # noqa: E402
from benchmarks.cases import Case, Draft, write_cases  # noqa: E402
from benchmarks.measurement import OK, TIMEOUT, Caps, Measurement, Ratio, speedup  # noqa: E402
from benchmarks.report import MET, MISSED, OPEN, each_at_least  # noqa: E402
from benchmarks.tool_process import ToolProcess  # noqa: E402


def test_a_run_writes_its_files_and_exposes_a_wrong_answer(tmp_path):
    texts, fields = families.shift(random.Random(0), 8, 4, 3, over_t=True)
    write_cases(
        [Draft("right", texts, fields), Draft("planted", texts, fields | {"amplitude": [-1, 0]})], tmp_path
    )
    command = [
        sys.executable,
        "-m",
        "benchmarks",
        "amplitudes",
        tmp_path,
        "--tools",
        "pzxsum",
        "--out",
        tmp_path,
    ]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1 and "pzxsum on planted: wrong" in done.stdout, done.stderr
    results = json.loads((tmp_path / "amplitudes.json").read_text())["results"]
    assert [by_tool["pzxsum"]["status"] for by_tool in results.values()] == ["ok", "wrong"]
    assert (tmp_path / "amplitudes.md").exists() and (tmp_path / "images" / "amplitudes.png").exists()


def test_a_tool_is_killed_at_the_cap_and_started_again(tmp_path):
    long, short = (families.clifford(random.Random(0), 40, gates)[0] * 2 for gates in (20000, 5))
    fields = {"qubits": 40, "equivalent": True}
    hard, easy = write_cases([Draft("hard", long, fields), Draft("easy", short, fields)], tmp_path)
    process = ToolProcess(Path(sys.executable), "pyzx", {}, [])
    try:
        assert process.measure(hard, Caps(0.01, 4e9)).status == TIMEOUT
        assert process.measure(easy, Caps(60, 4e9)).answer == {"equivalent": True}
    finally:
        process.close()


@pytest.mark.parametrize(
    ("answers", "statuses"),
    [
        ([{"amplitude": [0, 1e-9]}, {"probability": 1e-18}], ["ok", "ok"]),
        ([{"amplitude": [0, 1e-9]}, {"amplitude": [1e-9, 0]}], ["disputed", "disputed"]),
        ([{"amplitude": [1e-9, 0]}, {"amplitude": [1e-9, 0]}, {"probability": 0}], ["ok", "ok", "wrong"]),
    ],
)
def test_without_a_known_answer_the_tools_check_each_other(answers, statuses):
    by_tool = {str(index): Measurement(OK, [1], answer) for index, answer in enumerate(answers)}
    agreement.check(Case("case", "amplitude", (), {"qubits": 60}), by_tool)
    assert [measurement.status for measurement in by_tool.values()] == statuses


def test_a_peer_s_timeout_bounds_the_ratio_and_ours_misses_the_target():
    quick, capped = Measurement(OK, [1, 2, 9]), Measurement(TIMEOUT, [10])
    assert speedup(quick, capped) == Ratio(5, is_lower_bound=True)
    outcomes = [each_at_least("", {"case": speedup(quick, capped)}, least).outcome for least in (5, 6)]
    assert outcomes == [MET, OPEN]
    assert each_at_least("", {"a": Ratio(9), "b": speedup(capped, quick)}, 1).outcome == MISSED


def test_the_generated_hidden_shifts_have_their_stated_answer():
    (text,), fields = families.shift(random.Random(1), 20, 10, 5)
    assert pzxsum.amplitude(pzxsum.loads(text), fields["output"]) == 1
