"""What comes back from a reduced sum is worth running, with or without a memory of its circuit."""

import copy
import pickle
import statistics
from fractions import Fraction
from pathlib import Path

import pytest
import pyzx as zx
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from sum_oracle import CLIFFORD_T, random_circuit

import pzxsum
from benchmarks.extraction import ROUTES, attempt, rebuilt
from pzxsum import GlobalPhase, PathSum, from_circuit, from_graph, ket, reduce, to_circuit, to_graph, trace
from pzxsum.budget import Budget
from pzxsum.circuits.gate_synthesis import flip_borrowing
from pzxsum.errors import BudgetError, InputError, NotUnitaryError, UnsupportedError
from pzxsum.origins import has_origin
from pzxsum.synthesis.counting import gate_counts
from pzxsum.synthesis.extraction import circuits
from pzxsum.synthesis.extraction.checking import is_proved, is_retraced
from pzxsum.synthesis.extraction.quota import QUICK, Quota
from pzxsum.synthesis.extraction.synthesis import candidates
from pzxsum.synthesis.writing import as_circuit

ARITHMETIC = Path(__file__).parents[3] / "shared" / "field" / "arithmetic"
TOFFOLI = ("TOF", "TOF", "CNOT", "NOT")
x, y = pzxsum.variables(2)


def adder(bits):
    """Cuccaro's, with the carry in on qubit 0 and the carry out on the last."""
    up, down = [], []
    for carry, b, a in ((2 * i, 2 * i + 1, 2 * i + 2) for i in range(bits)):
        up += [zx.gates.CNOT(a, b), zx.gates.CNOT(a, carry), zx.gates.Tofolli(carry, b, a)]
        down[:0] = [zx.gates.Tofolli(carry, b, a), zx.gates.CNOT(a, carry), zx.gates.CNOT(carry, b)]
    return as_circuit([*up, zx.gates.CNOT(2 * bits, 2 * bits + 1), *down], 2 * bits + 2)


def ladder(controls):
    rungs = [zx.gates.Tofolli(2 * i, 2 * i + 1, 2 * i + 2) for i in range(controls - 1)]
    return as_circuit([*rungs, *rungs[-2::-1]], 2 * controls - 1)


def borrowing(controls):
    return as_circuit(
        flip_borrowing(range(controls), controls, range(controls + 1, 2 * controls - 1)), 2 * controls - 1
    )


def t_count(ps):
    return gate_counts(to_circuit(ps)).t_count


@pytest.mark.parametrize("route", [route for route in ROUTES if route != "round-trip"])
@pytest.mark.parametrize("circuit", [adder(2), ladder(4), borrowing(4), random_circuit(1, 6, 16, TOFFOLI)])
def test_every_route_gives_the_matrix_with_no_more_t_gates(route, circuit):
    found = to_circuit(ROUTES[route](circuit, reduce))
    assert_allclose(unitary(found), unitary(circuit), atol=1e-9)
    assert gate_counts(found).t_count <= circuit.tcount()


@pytest.mark.parametrize("route", ["by-hand", "basic-by-hand", "redrawn"])
@pytest.mark.parametrize(("circuit", "most"), [(adder(12), 8 * 12), (ladder(10), 71), (borrowing(10), 72)])
def test_long_products_are_factored(route, circuit, most):
    assert t_count(ROUTES[route](circuit, reduce)) <= most


@pytest.mark.parametrize("seed", range(6))
def test_every_candidate_is_right_before_any_check(seed):
    circuit = random_circuit(seed, 5, 14, (*TOFFOLI, "CCZ", "S", "T")[: 4 + seed])
    for found, tidied, *_ in candidates(reduce(circuit.to_basic_gates()), QUICK // 5, Budget()):
        for gates in (found.gates, tidied):
            assert_allclose(
                complex(found.factor) * unitary(as_circuit(gates, 5)), unitary(circuit), atol=1e-9
            )


@pytest.mark.parametrize("extra", ["T", "S", "NOT", "TOF", "CCZ", "phase"])
def test_the_check_sees_one_gate_more(extra):
    circuit = random_circuit(3, 7, 30, TOFFOLI)
    ps = reduce(circuit)
    gates = to_circuit(rebuilt(ps)).gates
    assert is_proved(as_circuit(gates, 7), ps, QUICK, 1, Budget())
    more = [GlobalPhase(1)] if extra == "phase" else random_circuit(0, 7, 1, (extra,)).gates
    assert not is_proved(as_circuit([*gates[:40], *more, *gates[40:]], 7), ps, QUICK, 1, Budget())


def test_retracing_sees_a_wrong_flip_and_a_wrong_gate():
    _, _, program, found = next(c.trail for c in candidates(reduce(adder(4)), QUICK, Budget()) if c.trail)
    place = max(range(len(found.layers)), key=lambda place: len(found.layers[place].gates))
    layer = found.layers[place]
    for changed in (layer, layer._replace(gates=layer.gates[1:]), layer._replace(flips=[], gates=[])):
        layers = [*found.layers[:place], changed, *found.layers[place + 1 :]]
        assert is_retraced(program, found._replace(layers=layers), Quota(QUICK, Budget())) == (
            changed is layer
        )


def test_the_search_keeps_to_its_budget():
    with pytest.raises(BudgetError, match="timeout"):
        candidates(reduce(adder(4)), QUICK, Budget(1e-9))


@pytest.fixture
def _no_synthesis(monkeypatch):
    monkeypatch.setattr(circuits, "is_large", lambda _: True)
    monkeypatch.setattr(circuits, "found_at_any_cost", None)


@pytest.mark.usefixtures("_no_synthesis")
@pytest.mark.parametrize("seed", range(8))
def test_the_circuit_is_remembered_through_every_operation(seed):
    a, b, c = (random_circuit(seed + k, qubits, 15) for k, qubits in ((0, 4), (10, 2), (20, 2)))
    stacked = trace(b).result.adjoint().tensor(reduce(c.to_graph(), "confluent") @ PathSum.swap())
    ps = reduce((reduce(a) @ stacked).adjoint() @ PathSum.x(3), seed=seed)
    assert has_origin(ps)
    assert_allclose(unitary(to_circuit(ps)), pzxsum.to_matrix(ps), atol=1e-9)


@pytest.mark.usefixtures("_no_synthesis")
def test_a_long_product_is_remembered():
    ps, gate = from_circuit(zx.Circuit(1)), PathSum.z(phase=Fraction(1, 4))
    for _ in range(1201):
        ps = reduce(gate @ ps)
    assert to_circuit(ps).gates == [zx.gates.T(0)]


def test_remembered_parts_need_not_be_unitary():
    double, half = (PathSum([x], outputs=[x], inputs=[x], scalar=s) for s in (2, Fraction(1, 2)))
    assert to_circuit(reduce(double) @ reduce(half)).gates == []
    with pytest.raises(NotUnitaryError):
        to_circuit(reduce(adder(0)) @ PathSum([x, y], outputs=[x, x * y], inputs=[x, y]))


def test_the_memory_is_no_part_of_the_sum():
    ps = reduce(adder(2))
    plain = copy.copy(ps)
    assert (has_origin(ps), has_origin(plain)) == (True, False)
    assert (ps, hash(ps), repr(ps), pickle.dumps(ps)) == (
        plain,
        hash(plain),
        repr(plain),
        pickle.dumps(plain),
    )


def test_the_circuit_may_change_after_its_sum_is_made():
    circuit = adder(1)
    ps, expected = reduce(circuit), unitary(circuit)
    circuit.gates[0].target = 3
    circuit.add_gate("HAD", 0)
    to_circuit(ps).gates.clear()
    assert_allclose(unitary(to_circuit(ps)), expected, atol=1e-9)


@pytest.mark.parametrize("rewriting", [reduce, lambda *arguments: trace(*arguments).result])
def test_a_rule_that_changes_the_value_is_not_overruled_by_the_memory(rewriting):
    forget = pzxsum.Rule(
        "forget",
        lambda work, x: pzxsum.Match((x,)) if work.lone_phase(x) else None,
        lambda work, match: work.add_phase(-work.lone_phase(*match.variables), x),
    )
    assert to_circuit(rewriting(as_circuit([zx.gates.T(0)], 1), [forget])).gates == []


def is_plain(g):
    return zx.VertexType.H_BOX not in g.types().values()


@pytest.mark.parametrize(
    "source",
    [
        rebuilt(reduce(adder(1))),
        ladder(3),
        ladder(3).to_graph(zh=True),
        random_circuit(0, 3, 20),
        PathSum.x(3),
        PathSum.x(3).tensor(PathSum.h()),
        PathSum.swap().tensor(PathSum.identity(1)),
        PathSum([x], outputs=[x + 1], inputs=[x], scalar=3 + 1j),
    ],
)
def test_an_extractable_diagram_has_the_matrix_and_extracts(source):
    g, expected = to_graph(source, extractable=True), pzxsum.to_matrix(source)
    assert is_plain(g)
    assert_allclose(g.to_matrix(strategy="naive"), expected, atol=1e-9)
    zx.full_reduce(g)
    assert zx.compare_tensors(unitary(zx.extract_circuit(g)), expected)


def test_an_extractable_diagram_is_refused_where_there_is_none():
    for source in (ket("0"), PathSum.zero(1, 1), PathSum([x], outputs=[0], inputs=[x])):
        with pytest.raises(NotUnitaryError, match=r"not unitary: \w.*drop extractable=True"):
            to_graph(source, extractable=True)
    with pytest.raises(InputError, match="h_boxes"):
        to_graph(PathSum.h(), h_boxes=True, extractable=True)


@pytest.mark.parametrize("is_unknown", [False, True])
def test_a_diagram_whose_scalar_was_dropped(is_unknown):
    circuit = random_circuit(2, 3, 30, CLIFFORD_T)
    g = circuit.to_graph()
    zx.full_reduce(g)
    g.scalar = zx.graph.Scalar()
    g.scalar.is_unknown = is_unknown
    with pytest.raises(UnsupportedError if is_unknown else NotUnitaryError, match="up_to_scalar=True"):
        to_circuit(g)
    found = to_circuit(g, up_to_scalar=True)
    assert not any(isinstance(gate, GlobalPhase) for gate in found.gates)
    assert zx.compare_tensors(unitary(found), unitary(circuit))
    assert g.scalar.is_unknown == is_unknown


def test_up_to_a_scalar_drops_a_phase_but_takes_no_zero():
    circuit = as_circuit([GlobalPhase(Fraction(1, 8)), zx.gates.T(0)], 1)
    for source in (circuit, reduce(circuit), rebuilt(reduce(circuit))):
        assert to_circuit(source, up_to_scalar=True).tcount() == len(to_circuit(source).gates) - 1 == 1
    for source in (PathSum.zero(1, 1), PathSum([x, y], sign=y, outputs=[x], inputs=[x])):
        with pytest.raises(NotUnitaryError, match="zero"):
            to_circuit(source, up_to_scalar=True)


@pytest.mark.skipif(not ARITHMETIC.is_dir(), reason="needs the shared circuits")
class TestFeynmansCircuits:
    NAMES = (
        "adder_8",
        "csla_mux_3",
        "gf2^4_mult",
        "mod_red_21",
        "qcla_com_7",
        "qft_4",
        "rc_adder_6",
    )

    @pytest.mark.parametrize("route", ["graph", "by-hand", "redrawn"])
    def test_t_counts(self, route):
        attempts = [
            attempt(pzxsum.load(ARITHMETIC / f"{name}.qasm"), route, "full", 600) for name in self.NAMES
        ]
        assert {each.outcome for each in attempts} == {"Extracted"}
        ratios = [each.t_ratio for each in attempts]
        assert statistics.geometric_mean(ratios) < 0.8
        assert max(ratios) < 2

    def test_a_long_circuit_whose_flow_is_lost(self):
        assert t_count(rebuilt(reduce(ARITHMETIC / "ham15-high.qasm"))) < 2457

    def test_grover_needs_no_t_gate(self):
        ps = reduce(ARITHMETIC / "grover_5.qasm")
        assert t_count(ps) == t_count(rebuilt(ps)) == t_count(from_graph(to_graph(ps))) == 0

    @pytest.mark.parametrize("name", ["tof_10", "vbe_adder_3", "mod_red_21"])
    def test_the_round_trip(self, name):
        circuit = pzxsum.load(ARITHMETIC / f"{name}.qasm")
        g = to_graph(reduce(from_graph(circuit.to_graph())), extractable=True)
        zx.full_reduce(g)
        assert pzxsum.verify(circuit, zx.extract_circuit(g), timeout=600)


@pytest.mark.parametrize("kind", ["clifford+t", "any"])
def test_a_found_circuit_is_rewired_with_its_global_phase(monkeypatch, kind):
    circuit = random_circuit(3, 6, 150, ("CNOT", "CNOT", "CZ", "HAD", "S", "CNOT", "ZPhase"), kind)
    ps = pickle.loads(pickle.dumps(reduce(circuit)))
    found = to_circuit(ps)
    assert_allclose(unitary(found), unitary(circuit), atol=1e-9)
    assert pzxsum.from_circuit(found).scalar.is_exact == ps.scalar.is_exact
    monkeypatch.setattr(circuits, "rewired", lambda unchanged, *_: unchanged)
    assert found.twoqubitcount() < to_circuit(ps).twoqubitcount()
