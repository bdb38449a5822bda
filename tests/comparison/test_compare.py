"""`compare` and `compare_family` on the built-in strategies, against PyZX's naive matrices."""

import copy
from fractions import Fraction

import pytest
import pyzx as zx
from pyzx.symbolic import new_var

import pzxsum
from pzxsum import InputError, PathSum, Problem, UnsupportedError, compare, compare_family


def mixed_circuit():
    circuit = zx.Circuit(3)
    for qubit in (0, 1, 2, 0, 1):
        circuit.add_gates("HAD T", qubit)
        circuit.add_gate("CNOT", qubit, (qubit + 1) % 3)
        circuit.add_gate("T", (qubit + 1) % 3)
    circuit.add_gate("CCZ", 0, 1, 2)
    for qubit in range(3):
        circuit.add_gate("HAD", qubit)
    return circuit


ENTRY = mixed_circuit().to_matrix(strategy="naive")[0b011, 0b100]


def test_every_strategy_gives_the_matrix_entry():
    circuit = mixed_circuit()
    before = copy.deepcopy(circuit.gates)
    result = compare(circuit, "011", input="100")
    assert abs(ENTRY) > 0.05
    assert [row.strategy for row in result.rows] == list(pzxsum.STRATEGIES)
    for row in result.rows:
        assert (row.status, row.note) == ("ok", "")
        is_right = complex(row.value) == pytest.approx(ENTRY)
        assert is_right or row.strategy == "zh_simp"  # PyZX's pass can lose the scalar.
        assert row.agrees == is_right
    assert (result["full"].evaluator, result["full_reduce"].evaluator) == ("pzxsum", "pyzx")
    row = result["full_reduce"]
    assert row.seconds == pytest.approx(row.simplify_seconds + row.evaluate_seconds)
    assert result["amplitude"].simplify_seconds is None
    assert circuit.gates == before


def test_every_kind_of_source_means_the_same(tmp_path):
    path = tmp_path / "measured.qasm"
    qasm = pzxsum.to_qasm(mixed_circuit())
    path.write_text(qasm + "creg c[3];\nmeasure q -> c;\n")
    with_bits = zx.Circuit(3, bit_amount=1)
    with_bits.gates = mixed_circuit().gates
    sources = [path, with_bits, mixed_circuit().to_graph(), pzxsum.from_circuit(mixed_circuit())]
    scaling = compare_family(
        lambda index: Problem(sources[index], "100", "011"), range(4), strategies=["full", "full_reduce"]
    )
    values = [complex(row.value) for result in scaling.comparisons.values() for row in result.rows]
    assert values == pytest.approx([ENTRY] * 8)
    assert not scaling.disagreement


def test_open_maps_are_measured_and_not_evaluated():
    ccz = zx.Circuit(3)
    ccz.add_gate("CCZ", 0, 1, 2)
    members = [ccz, ccz.to_graph(zh=True), PathSum.h(), Problem(ccz, "+++")]
    circuit, boxed, plain, state = compare_family(members.__getitem__, range(4)).comparisons.values()
    full = circuit["full"]
    assert (full.kind, full.variables, full.terms, full.non_clifford, full.width) == ("sum", 3, 1, 1, 2)
    assert (circuit["full_reduce"].non_clifford, circuit["zh_simp"].non_clifford) == (7, 1)
    assert {row.t_count for row in circuit.rows} == {7} == {boxed["full"].t_count, boxed["zh_simp"].t_count}
    assert plain["full"].t_count == plain["full_reduce"].t_count == 0
    assert all(row.value is None and row.agrees is None for row in circuit.rows)
    assert [row.strategy for row in boxed.rows if row.status == "skipped"] == [
        "clifford_simp",
        "full_reduce",
        "zx_then_sum",
    ]
    assert (plain["zh_simp"].status, plain["zh_simp"].note) == ("skipped", "the diagram has no H-box")
    assert (state.input, state.output, state["full"].variables) == ("+++", None, 3)


def test_a_product_in_the_outputs_is_counted():
    toffoli = zx.Circuit(3)
    toffoli.add_gate("TOF", 0, 1, 2)
    result = compare(
        toffoli, strategies=["full", "full_reduce", ("unreduced", lambda problem: problem.to_graph())]
    )
    assert [(row.non_clifford, row.t_count) for row in result.rows] == [(1, 7), (7, 7), (7, 7)]
    x, y, z = pzxsum.variables(3)
    both_sides = PathSum([x, y, z], sign=x * y * z, outputs=[x * y, x * y + z], inputs=[x * y + y * z + 1])
    assert both_sides.non_clifford_count == 1 + 1 + 2


@pytest.mark.parametrize("as_graph", [False, True])
def test_symbols_are_bound_for_both_sides(as_graph):
    circuit = zx.Circuit(1)
    circuit.add_gate("ZPhase", 0, new_var("theta", is_bool=False))
    source = circuit.to_graph() if as_graph else circuit
    with pytest.raises(UnsupportedError, match="theta"):
        compare(source)
    result = compare(source, "1", input="1", strategies=["full", "full_reduce"], parameters={"theta": 0.5})
    assert [complex(row.value) for row in result.rows] == pytest.approx([1j, 1j])
    assert not isinstance(circuit.gates[0].phase, Fraction)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"output": "0"}, "output has 1 characters"),
        ({"input": "00x"}, "input has 'x'"),
        ({"strategies": "full"}, "Give a list"),
        ({"strategies": []}, "empty"),
        ({"strategies": ["ful"]}, "unknown entry 'ful'"),
        ({"strategies": [lambda problem: 0, lambda problem: 1]}, "twice"),
        ({"strategies": {"mine": 3}}, "strategy 'mine' is 3"),
        ({"timeout": 0}, "timeout"),
        ({"max_memory": "1 GB"}, "max_memory"),
    ],
)
def test_bad_arguments_raise(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(mixed_circuit(), **arguments)


def test_a_circuit_that_is_no_linear_map_raises():
    with pytest.raises(UnsupportedError):
        compare(pzxsum.loads("qreg q[1]; creg c[1]; h q; measure q -> c; h q;"))


@pytest.mark.parametrize("sizes", [[], [2, 1], [1, 1], ["a"], 3, [float("nan")]])
def test_bad_sizes_raise(sizes):
    with pytest.raises(InputError, match="sizes"):
        compare_family(PathSum.z, sizes)
