"""The state that a quimb circuit starts from. quimb keeps no record of `psi0` apart from its tensors."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import quimb.tensor
from autoray import to_numpy
from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import phase_from_radians
from pzxsum.errors import UnsupportedError
from pzxsum.formats.clock import timed
from pzxsum.formats.gates.standard import STANDARD_GATES, shift

_NORM_TOLERANCE = 1e-12
# Squared distances, relative to the state's squared norm, by the bits in one real number.
_REPLAY_TOLERANCE = {32: 1e-4, 64: 1e-8}
_MAX_DENSE_QUBITS = 20
_ADVICE = "Prepare the state with gates instead, or pass quimb.tensor.Circuit.from_gates(circuit.gates)."


def preparation(circuit: Any, gates: Sequence[Any]) -> list[Gate]:
    """The gates that make `psi0` from |0…0⟩, so none for the default. `gates` are the circuit's own."""
    vectors = _product_state(circuit)
    if vectors is None:
        if not _is_made_from_zeros(circuit, gates):
            raise UnsupportedError(
                "The quimb circuit's state is not what its gates make from |0…0⟩, as when it has a psi0 that is "
                f"entangled or already contracted with the gates. {_ADVICE}"
            )
        return []
    norm = math.prod(float(np.linalg.norm(vector)) for vector in vectors) * 10.0**circuit._psi.exponent
    if not abs(norm - 1) <= _NORM_TOLERANCE:
        raise UnsupportedError(f"The quimb circuit's psi0 has the norm {norm:.15g}, not 1. {_ADVICE}")
    return [gate for qubit, vector in enumerate(vectors) for gate in _one_qubit_preparation(qubit, *vector)]


def _one_qubit_preparation(qubit: int, zero: complex, one: complex) -> list[Gate]:
    theta = phase_from_radians(2 * math.atan2(abs(one), abs(zero)))
    first, second = (phase_from_radians(cmath.phase(entry) if entry else 0.0) for entry in (zero, one))
    phases = shift(((qubit, 0),), first) + shift((), second, qubit)
    return (STANDARD_GATES["ry"].gates([theta], [qubit]) if theta else []) + phases


def _product_state(circuit: Any) -> list[Any] | None:
    """A vector for each qubit, if the network still holds them apart from the gates and from each other."""
    psi = circuit._psi
    if circuit.num_gates and not circuit.tag_gate_numbers:
        return None
    # An MPS moves its tensors about even for a gate that leaves no tag, such as a swap.
    if circuit.num_gates and isinstance(circuit, quimb.tensor.CircuitMPS):
        return None
    gate_tags = set(map(circuit.gate_tag, range(circuit.num_gates)))
    untouched = [tensor for tensor in timed(psi) if gate_tags.isdisjoint(tensor.tags)]
    qubits = {psi.site_tag(qubit): qubit for qubit in range(circuit.N)}
    places = [[qubits[tag] for tag in tensor.tags if tag in qubits] for tensor in untouched]
    if sorted(places) != [[qubit] for qubit in range(circuit.N)] or any(t.size != 2 for t in untouched):
        return None
    # quimb tags all of psi0. If that came from another circuit, parts of it carry gate numbers too.
    marks = set.intersection(*(set(tensor.tags) for tensor in untouched)).difference(qubits)
    if any(len(psi.tag_map[mark]) != circuit.N for mark in marks):
        return None
    by_qubit = {qubit: tensor for (qubit,), tensor in zip(places, untouched, strict=True)}
    return [np.asarray(to_numpy(by_qubit[qubit].data), complex).ravel() for qubit in range(circuit.N)]


def _replayed(circuit: Any, gates: Sequence[Any]) -> Any:
    """The network that quimb makes of the same gates from |0…0⟩, truncated in the same way."""
    kind = next(kind for kind in type(circuit).__mro__ if kind.__module__.startswith("quimb."))
    options = {name: value for name, value in circuit.gate_opts.items() if name != "info"}
    fresh = kind(circuit.N, gate_opts=options, dtype=circuit.dtype)
    vars(fresh).update({name: value for name, value in vars(circuit).items() if name.startswith("compress_")})
    for gate in timed(gates):
        fresh.apply_gate(gate)
    return fresh._psi


def _in_numpy(network: Any) -> Any:
    """A copy with plain arrays, and the default names for its open indices."""
    tensors = [quimb.tensor.Tensor(to_numpy(tensor.data), tensor.inds) for tensor in timed(network)]
    plain = quimb.tensor.TensorNetwork(tensors)
    plain.exponent = network.exponent
    return plain.reindex({network.site_ind(site): f"k{site}" for site in network.sites})


def _overlap(bra: Any, ket: Any, qubits: int) -> complex:
    open_indices = {f"k{qubit}" for qubit in range(qubits)}
    conjugate = bra.conj().reindex({index: f"{index}*" for index in bra.ind_map if index not in open_indices})
    return complex((conjugate & ket).contract(all, output_inds=(), optimize="greedy"))


def _is_made_from_zeros(circuit: Any, gates: Sequence[Any]) -> bool:
    given, made = _in_numpy(circuit._psi), _in_numpy(_replayed(circuit, gates))
    if (given.num_tensors, given.exponent) == (made.num_tensors, made.exponent) and all(
        map(np.array_equal, given.arrays, made.arrays)
    ):
        return True
    if circuit.N > _MAX_DENSE_QUBITS and not isinstance(circuit, quimb.tensor.CircuitMPS):
        return False
    own, other, cross = (
        _overlap(*pair, circuit.N).real for pair in ((given, given), (made, made), (given, made))
    )
    precision = min(np.finfo(np.result_type(array, np.float32)).bits for array in given.arrays)
    return own + other - 2 * cross <= _REPLAY_TOLERANCE[min(precision, 64)] * other
