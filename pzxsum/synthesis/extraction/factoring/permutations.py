"""A reversible map, given as a straight-line program, as a circuit that works in place.

Steps are multiplied out in order, and flips at the input end factor the result again. With one step at a time this
retraces the circuit that the program came from. With many, it sees what cancels between them.
"""

from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from pyzx.circuit.gates import CNOT, SWAP, Gate

from pzxsum.algebra.bit_masks import members, to_mask
from pzxsum.synthesis.extraction.factoring.gathering import affine_gates
from pzxsum.synthesis.extraction.factoring.polynomials import Flip
from pzxsum.synthesis.extraction.factoring.signs import Layer, flip_layers
from pzxsum.synthesis.extraction.factoring.tangles import lighten
from pzxsum.synthesis.extraction.factoring.truth_tables import permutation_flips
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine, Undoing
from pzxsum.synthesis.extraction.quota import Quota

_MAX_TABLE_BITS = 12
_SLACK_TERMS = 200


class InPlace(NamedTuple):
    layers: list[Layer]
    pauses: list[int]  # How many flips came before each step was multiplied out.

    @property
    def gates(self) -> list[Gate]:
        return [gate for layer in self.layers for gate in layer.gates]


def _multiply_out_steps(undoing: Undoing, window: int, ceiling: float) -> None:
    """Stops early if flips no longer keep the table small."""
    table = undoing.left.table
    least = len(table)
    if not undoing.steps:
        undoing.factor()
    while undoing.steps and undoing.cost() < ceiling and not undoing.quota.is_spent:
        if not window or len(table) > least + window:
            undoing.clear_targets()
        undoing.multiply_out(undoing.steps[0])
        while window and undoing.steps and len(table) < least + window:
            undoing.multiply_out(undoing.steps[0])
        undoing.factor()
        least = min(least, len(table))
        if len(table) > 2 * (least + window) + _SLACK_TERMS:
            return


def _finish_by_truth_table(undoing: Undoing) -> bool:
    undoing.retire_targets()
    left = undoing.left
    inputs = [x for x in range(undoing.qubits) if not undoing.is_linear_in(x)]
    outputs = list(members(reduce(or_, [left.table[m] for x in inputs for m in left.holding[x]], 0)))
    if len(inputs) > _MAX_TABLE_BITS or len(outputs) != len(inputs):
        return False
    undoing.quota.spend(30 * len(inputs) << len(inputs))
    rows = [left.row(place) for place in outputs]
    found = permutation_flips([[to_mask(map(inputs.index, members(m))) for m in row] for row in rows])
    if found is None:
        return False
    for made, flips, wires in ((undoing.first, found[0], inputs), (undoing.last, found[1], outputs)):
        made += [Flip(wires[x], to_mask(wires[y] for y in members(controls))) for x, controls in flips]
    for x, place, row in zip(inputs, outputs, rows, strict=True):
        left.add(dict.fromkeys({*row} ^ {1 << x}, 1 << place))
    return True


def _remove_products(undoing: Undoing, ceiling: float) -> bool:
    while undoing.left.heavy():
        if undoing.cost() > ceiling:
            return False
        has_targets = undoing.clear_targets() or undoing.align_targets()
        if not has_targets and (undoing.quota.is_spent or not (undoing.retire_targets() or lighten(undoing))):
            return _finish_by_truth_table(undoing)
        undoing.factor()
    return True


def _affine_layer(gate: Any) -> Layer:
    if isinstance(gate, SWAP):
        there, back = Flip(gate.target, 1 << gate.control), Flip(gate.control, 1 << gate.target)
        return Layer([there, back, there], [gate])
    return Layer([Flip(gate.target, 1 << gate.control if isinstance(gate, CNOT) else 0)], [gate])


def undone(program: StraightLine, window: int, ceiling: float, quota: Quota) -> InPlace | None:
    """Steps are multiplied out together until they have added `window` monomials.

    None if no way is found, or none whose flips cost less than `ceiling` T gates.
    """
    undoing = Undoing(program, quota)
    _multiply_out_steps(undoing, window, ceiling)
    if undoing.steps or not _remove_products(undoing, ceiling) or undoing.cost() > ceiling:
        return None
    while undoing.last and undoing.last[-1].controls.bit_count() == 1:  # These fold into the affine map.
        target, controls = undoing.last.pop()
        undoing.left.add(dict.fromkeys(undoing.left.row(controls.bit_length() - 1), 1 << target))
    rows = [undoing.left.row(place) for place in range(undoing.qubits)]
    if (middle := affine_gates(list(map(sum, rows)), [0 in row for row in rows])) is None:
        return None
    first, last = (flip_layers(flips, undoing.qubits, quota) for flips in (undoing.first, undoing.last[::-1]))
    return InPlace([*first, *map(_affine_layer, middle), *last], undoing.pauses)
