"""`compare_circuits`, against PyZX's own counts."""

import copy
import json

import pytest
import pyzx as zx
from pair_oracle import circuit

import pzxsum
from pzxsum import InputError, PathSum, compare_circuits

TWO_TOFFOLIS = pzxsum.loads(
    "qreg q[4]; creg c[4]; ccx q[0], q[1], q[2]; ccx q[0], q[1], q[3]; rz(pi/4) q[3]; measure q -> c;"
)


def test_every_built_in_method_is_proved():
    before = copy.deepcopy(TWO_TOFFOLIS.gates)
    result = compare_circuits(TWO_TOFFOLIS, timeout=5)
    assert [row.strategy for row in result.rows] == list(pzxsum.CIRCUIT_METHODS)
    assert {(row.status, row.kind, row.proof, row.agrees, row.note) for row in result.rows} == {
        ("ok", "circuit", "proved", True, "")
    }
    basic = circuit(4, ("TOF", 0, 1, 2), ("TOF", 0, 1, 3), ("T", 3)).to_basic_gates()
    given = result["input"]
    assert (given.t_count, given.two_qubit, given.gates) == (15, basic.twoqubitcount(), len(basic.gates))
    g = basic.to_graph()
    zx.full_reduce(g)
    assert result["full_reduce"].t_count == result["teleport_reduce"].t_count == zx.tcount(g)
    assert result["optimize_thorough"].t_count <= result["optimize_fast"].t_count <= zx.tcount(g)
    assert given.seconds is None and all(row.seconds > 0 for row in result.rows[1:])
    assert str(result).endswith("All 6 circuits are proved equal to the source.")
    assert TWO_TOFFOLIS.gates == before


def test_a_wrong_or_unproved_circuit_is_called_so():
    def spoils_its_source(source):
        source.gates.pop()
        return source

    def too_wide(source):
        return zx.Circuit(9)

    def in_qiskit(source):
        from qiskit import QuantumCircuit

        return QuantumCircuit.from_qasm_str(pzxsum.to_qasm(source))

    result = compare_circuits(TWO_TOFFOLIS, [spoils_its_source, too_wide, in_qiskit, ("junk", lambda _: 3)])
    assert [(row.status, row.proof, row.agrees) for row in result.rows] == [
        ("ok", "wrong", False),
        ("ok", "unproved", None),
        ("ok", "proved", True),
        ("failed", None, None),
    ]
    assert "on the input" in result.rows[0].note and "b has 9" in result.rows[1].note
    lines = str(result).splitlines()
    assert lines[1].endswith("WRONG") and lines[2].endswith("UNPROVED")
    assert "WRONG: " in lines[-1] and "UNPROVED: " in lines[-1]
    assert result._repr_html_().count("<tr style=") == 2
    assert json.loads(result.to_json())["disagreement"] is True
    times, *counts = result.plot().axes
    assert [axes.get_xlabel() for axes in counts] == ["T-count", "two-qubit gates"]
    assert [label.get_text() for label in times.get_yticklabels()][:2] == [
        "spoils_its_source (wrong)",
        "too_wide (unproved)",
    ]


def test_declared_ancillas_excuse_nothing():
    source = pzxsum.loads(".v a b\n.i a\nBEGIN\ntof b a\nEND\n")
    result = compare_circuits(source, {"empty": lambda given: type(given)(2, ancillas=(1,))})
    assert result["empty"].proof == "wrong"


def test_a_diagram_needs_no_scalar():
    g = circuit(2, ("HAD", 0), ("T", 0), ("CNOT", 0, 1), ("T", 0)).to_graph()
    g.scalar.set_unknown()
    result = compare_circuits(g, ["input", "teleport_reduce", "full_reduce"])
    assert [row.status for row in result.rows] == ["skipped", "skipped", "ok"]
    assert (result["full_reduce"].proof, result["full_reduce"].t_count) == ("proved", 0)


@pytest.mark.parametrize(
    ("source", "methods", "message"),
    [
        (pzxsum.ket("0"), None, "0 inputs and 1 outputs"),
        (circuit(1, zx.gates.InitAncilla(1), zx.gates.PostSelect(0)), None, "postselects"),
        (PathSum.h(), ["full"], "unknown entry 'full'"),
        (PathSum.h(), {"mine": 3}, "method 'mine' is 3"),
    ],
)
def test_bad_arguments_raise(source, methods, message):
    with pytest.raises(InputError, match=message):
        compare_circuits(source, methods)
