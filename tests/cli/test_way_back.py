"""The commands and flags that give PyZX a circuit or a diagram, against Qiskit's and PyZX's matrices."""

from pathlib import Path

import pytest
import pyzx as zx
from pair_oracle import factor_between
from qiskit_oracle import qiskit_matrix

import pzxsum
from pzxsum.cli import run
from pzxsum.cli.printing import in_terms_of_flags

TEXT = """OPENQASM 2.0;
include "qelib1.inc";
qreg a[4];
ccx a[0], a[1], a[2]; ccx a[0], a[1], a[3]; rz(pi/4) a[3];
"""
MATRIX = qiskit_matrix(TEXT)


@pytest.fixture(autouse=True)
def files(cli):
    Path("in.qasm").write_text(TEXT)
    Path("measured.qasm").write_text(TEXT + "creg c[4]; measure a -> c;")
    g = pzxsum.loads(TEXT).to_graph()
    zx.full_reduce(g)
    g.scalar = zx.graph.Scalar()
    Path("dropped.json").write_text(g.to_json())
    g.scalar.set_unknown()
    Path("unknown.json").write_text(g.to_json())


def is_the_unitary(matrix):
    return abs(factor_between(MATRIX, matrix) or 0) == pytest.approx(1)


def counts(text):
    basic = zx.Circuit.from_qasm(text).to_basic_gates()
    return {"t_count": basic.tcount(), "two_qubit": basic.twoqubitcount(), "total": len(basic.gates)}


def test_optimize_writes_the_circuit_and_prints_the_counts(cli):
    printed, text = cli("optimize", "in.qasm", "-o", "out.qasm"), Path("out.qasm").read_text()
    before, after = counts(TEXT), counts(text)
    assert is_the_unitary(qiskit_matrix(text)) and "qreg a[4];" in text
    assert after["t_count"] < before["t_count"]
    steps = [f"{before[name]} -> {after[name]}" for name in before]
    assert printed == "T-count {}, two-qubit gates {}, all gates {}\n".format(*steps)
    assert "--overwrite" in cli("optimize", "in.qasm", "-o", "out.qasm", status=2)
    document = cli("optimize", "in.qasm", "-o", "out.qasm", "--overwrite", "--json")
    assert (document["before"], document["after"], document["file"]) == (before, after, "out.qasm")


@pytest.mark.parametrize("out", [[], ["-o", "-"]])
def test_optimize_keeps_standard_output_for_the_circuit(out, capsys):
    assert run(["optimize", "measured.qasm", *out]) == 0
    text, message = capsys.readouterr()
    assert text.endswith("measure a[3] -> c[3];\n") and message.startswith("pzxsum: T-count 15 -> ")


def test_optimize_passes_its_options_on(cli, monkeypatch):
    given = {}
    monkeypatch.setattr(pzxsum, "optimize", lambda source, **keywords: given.update(keywords) or source)
    cli(
        "optimize",
        "in.qasm",
        *[
            "--effort",
            "thorough",
            "--seed",
            "3",
            "--timeout",
            "90",
            "--max-memory",
            "1GB",
            "--parameter",
            "a=2",
        ],
    )
    assert 0 < given.pop("timeout") < 90
    assert given == {"effort": "thorough", "seed": 3, "max_memory": 1e9, "parameters": {"a": 2}}


@pytest.mark.parametrize("source", ["in.qasm", "measured.qasm"])
def test_optimize_writes_a_diagram(cli, source):
    after = cli("optimize", source, "-o", "out.json", "--json")["after"]
    g = zx.Graph.from_json(Path("out.json").read_text())
    assert is_the_unitary(g.to_matrix(strategy="naive")) and zx.tcount(g) == after["t_count"]


def test_a_diagram_has_no_counts_before(cli):
    cli("convert", "in.qasm", "in.json")
    document = cli("optimize", "in.json", "--json")
    assert document["before"] is None and is_the_unitary(qiskit_matrix(document["content"]))


@pytest.mark.parametrize(("name", "status"), [("dropped.json", 1), ("unknown.json", 2)])
def test_verify_names_the_flag_that_ignores_a_scalar(cli, name, status):
    assert "pass --up-to-scalar." in cli("verify", "in.qasm", name, status=status)
    assert cli("verify", "in.qasm", name, "--up-to-scalar").startswith("equivalent (exact)")


def test_the_global_phase_can_be_left_out(cli):
    convert = ("convert", "in.qasm", "-", "--format", "qasm")
    assert [counts(cli(*convert, *flag))["t_count"] for flag in ([], ["--no-global-phase"])] == [17, 15]
    rotation = b"qreg q[1]; rz(pi/4) q[0];"
    text = cli("reduce", "-", "-o", "-", "--format", "qasm", "--no-global-phase", stdin=rotation)
    assert counts(text) == {"t_count": 1, "two_qubit": 0, "total": 1}


@pytest.mark.parametrize("command", ["convert {} {}", "reduce {} -o {}"])
@pytest.mark.parametrize(
    ("source", "out", "call", "keyword"),
    [
        ("unknown.json", "out.qasm", "to_circuit", "up_to_scalar"),
        ("in.qasm", "out.json", "to_graph", "extractable"),
    ],
)
def test_the_flags_of_extraction_reach_the_library(cli, monkeypatch, command, source, out, call, keyword):
    given, result = {}, zx.Circuit(1) if call == "to_circuit" else zx.Graph()
    monkeypatch.setattr(pzxsum, call, lambda ps, **keywords: given.update(keywords) or result)
    cli(*command.format(source, out).split(), "--" + keyword.replace("_", "-"))
    assert given[keyword] is True


def test_compare_circuits(cli):
    methods = ("--method", "input", "--method", "optimize_fast")
    (comparison,) = cli("compare", "in.qasm", "--circuits", *methods, "--json")["comparisons"]
    assert [(row["t_count"], row["proof"]) for row in comparison["rows"]] == [(15, "proved"), (9, "proved")]


@pytest.mark.parametrize(("proof", "agrees", "status"), [("wrong", False, 1), ("unproved", None, 3)])
def test_a_circuit_without_proof_sets_the_status(cli, monkeypatch, proof, agrees, status):
    result = pzxsum.Comparison((pzxsum.Row("mine", "ok", agrees=agrees, proof=proof),))
    monkeypatch.setattr(pzxsum, "compare_circuits", lambda *_, **__: result)
    assert proof.upper() in cli("compare", "in.qasm", "--circuits", status=status)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (
            "verify in.qasm in.qasm --up-to-scalar --strict-phase",
            "--up-to-scalar ignores the global phase, which --strict-phase",
        ),
        ("convert in.qasm out.json --no-global-phase", "--no-global-phase is for writing OpenQASM"),
        ("convert in.qasm out.qasm --extractable", "ends in .json"),
        ("convert unknown.json out.qasm", "pass --up-to-scalar"),
        ("reduce in.qasm --up-to-scalar", "ends in .qasm"),
        ("optimize in.qasm -o out.tex", "End it in one of .qasm .json"),
        ("optimize in.qasm --effort best", "--effort"),
        ("compare in.qasm --method input", "Add --circuits"),
        ("compare in.qasm --circuits --strategy full", "--method"),
        ("compare in.qasm --circuits --input 0000", "Drop --input"),
    ],
)
def test_flags_that_do_not_fit(cli, command, message):
    assert message in cli(*command.split(), status=2)


def test_advice_names_flags():
    advice = "Use to_graph(ps, extractable=True), extractable=True, up_to_scalar=True or global_phase=False."
    assert (
        in_terms_of_flags(advice) == "Use --extractable, --extractable, --up-to-scalar or --no-global-phase."
    )
