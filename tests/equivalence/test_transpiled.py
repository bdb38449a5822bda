"""What Qiskit's transpiler makes of a circuit."""

import math
import random

import pytest
from pair_oracle import check_verdict
from versions import is_at_least

from pzxsum import from_circuit, verify
from pzxsum.formats import from_qiskit

qiskit = pytest.importorskip("qiskit")

# The number of angles and of qubits.
_GATES = {
    "h": (0, 1),
    "t": (0, 1),
    "u": (3, 1),
    "ry": (1, 1),
    "cx": (0, 2),
    "rzz": (1, 2),
    "swap": (0, 2),
    "ccx": (0, 3),
}
_BASES = (["rz", "sx", "x", "cx"], ["u", "cz"], ["rz", "sx", "x", "ecr"])


def _random(seed, qubits, gates):
    rng, circuit = random.Random(seed), qiskit.QuantumCircuit(qubits, global_phase=0.4)
    for name in rng.choices(list(_GATES), k=gates):
        angles, width = _GATES[name]
        getattr(circuit, name)(
            *(rng.uniform(0.1, 3) for _ in range(angles)), *rng.sample(range(qubits), width)
        )
    return circuit


def _transpiled(circuit, level, grid=None):
    coupling = grid and qiskit.transpiler.CouplingMap.from_grid(*grid)
    options = {"basis_gates": _BASES[level - 1], "optimization_level": level, "seed_transpiler": 1}
    return qiskit.transpile(circuit, coupling_map=coupling, **options)


def _matrix(circuit):
    return qiskit.quantum_info.Operator.from_circuit(circuit).reverse_qargs().data


@pytest.mark.parametrize("grid", [None, (7, 8)], ids=["all to all", "routed"])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_fifty_qubits(level, grid):
    original = _random(level, 50, 300)
    loses_phase = not is_at_least("qiskit", "2.0")
    verdict = verify(original, _transpiled(original, level, grid), up_to_global_phase=loses_phase)
    assert (verdict.equivalent, verdict.is_exact) == (True, False)


@pytest.mark.parametrize("seed", range(12))
def test_a_wrong_angle_against_qiskits_matrices(seed):
    original = _random(seed, 8, 30)
    changed = original.copy()
    changed.rx(1e-4 * (seed % 3), seed % 8)
    tail = _random(-seed - 1, 8, 10)
    original, changed = original.compose(tail), _transpiled(changed.compose(tail), 1, (2, 4))
    check_verdict(verify(original, changed), _matrix(original), _matrix(changed))


def test_a_wrong_gate_in_the_middle_of_a_scrambler_is_not_undecided():
    first, second = _random(1, 50, 500), _random(2, 50, 500)
    changed = first.copy()
    changed.rx(0.01, 7)
    verdict = verify(first.compose(second), _transpiled(changed.compose(second), 1, (7, 8)), timeout=8)
    assert verdict.equivalent is False


def test_dropped_rotations_are_a_difference():
    def fourier(reach):
        circuit = qiskit.QuantumCircuit(30)
        for target in range(30):
            circuit.h(target)
            for control in range(target + 1, min(30, target + reach)):
                circuit.cp(math.pi / 2 ** (control - target), control, target)
        return circuit

    shortened = _transpiled(fourier(14), 2)
    assert verify(fourier(30), shortened).counterexample is not None
    assert verify(fourier(14), shortened)


def test_padding_is_no_part_of_the_circuit():
    original = _random(0, 3, 10)
    transpiled = _transpiled(original, 2, (2, 3))
    assert verify(transpiled, original) and verify(from_circuit(from_qiskit(original)), transpiled)
    assert verify(transpiled, _transpiled(original, 1, (1, 4)))
    original.x(1)
    assert len(verify(original, transpiled).counterexample) == 3


def test_the_permutation_of_a_circuit_that_has_lost_its_layout():
    original = _random(4, 20, 100)
    line = qiskit.transpiler.CouplingMap.from_line(20)
    routed = qiskit.transpile(
        original, basis_gates=_BASES[0], coupling_map=line, initial_layout=range(20), seed_transpiler=1
    )
    bare = from_qiskit(routed)
    bare.layout = None
    assert verify(original, bare, up_to_permutation=True).permutation == tuple(
        routed.layout.final_index_layout()
    )
