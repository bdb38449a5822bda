"""Building a program's sum directly: each wire is an affine form, and each H makes one variable."""

from collections.abc import Sequence

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, PI, Angle
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, UNIT, Affine
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, PROJECT, H, Operation, Program, X, Z
from pzxsum.rewriting.engine import check_memory
from pzxsum.rewriting.linear_rules import is_quadratic
from pzxsum.rewriting.working import WorkingSum

# A long wire gets a variable of its own before it can cost the square of its length.
_MAX_WIRE_LENGTH = 96
_MAX_EDGES_PER_GATE = 128
_CHUNK = 256
_MEMORY_CHECK_CHUNKS = 256


class SparseBuilder:
    """Applies operations to wires, and adds their terms to a working sum."""

    def __init__(self, work: WorkingSum, wire_count: int, takes_hh: bool) -> None:
        self.work, self.takes_hh = work, takes_hh
        self.signs = {ONE: False}  # Whether π has yet to be added to each variable's own term.
        self.shared = {ONE}  # Variables that may be on an input, or on more than one wire.
        self.forms: list[Affine] = [UNIT] * wire_count  # Without the constant, which is in `flips`.
        self.flips = [False] * wire_count
        self.lone = [ONE] * wire_count  # The variable of a form that has just one.
        self.dense_work = 0  # Grows with the edges made by gates on long wires.

    def form(self, wire: int) -> Affine:
        return self.forms[wire] | AFFINE_TRUE if self.flips[wire] else self.forms[wire]

    def fresh(self, wire: int) -> int:
        x = self.lone[wire] = self.work.declare(self.work.next_variable)
        self.forms[wire], self.flips[wire] = frozenset((x,)), False
        self.signs[x] = False
        return x

    def _hadamard(self, wire: int) -> None:
        work, form, flip = self.work, self.forms[wire], self.flips[wire]
        y = self.fresh(wire)
        for x in form:
            work.neighbours[x].add(y)
            work.neighbours[y].add(x)
        if flip:
            work.linear[y] = PI
        work.sqrt2_power -= 1

    def _cancels_hadamard(self, wire: int) -> bool:
        """An H whose variable simple HH would replace at once needs none: the wire takes the replacement."""
        work, x = self.work, self.lone[wire]
        if x in self.shared or len(work.neighbours[x]) > 1 or not is_quadratic(work, x):
            return False
        if (angle := work.linear[x]) and angle != PI:
            return False
        form = frozenset(work.neighbours[x])
        for other in form:
            work.neighbours[other].remove(x)
        work.forget(x)
        work.sqrt2_power += 1
        was_flipped = self.flips[wire]
        self.forms[wire], self.lone[wire] = form, min(form, default=ONE)
        self.flips[wire] = bool(angle) ^ self.signs.pop(x)
        self.shared |= form
        if was_flipped:
            work.add_parity(self.form(wire), PI)
        return True

    def _shorten(self, wire: int) -> None:
        self._hadamard(wire)
        self._hadamard(wire)

    def _cz(self, a: int, b: int) -> None:
        while (edges := len(self.forms[a]) * len(self.forms[b])) > _MAX_EDGES_PER_GATE:
            self._shorten(a if len(self.forms[a]) > len(self.forms[b]) else b)
        self.dense_work += edges
        self.work.add_sign(self.form(a), self.form(b))

    def _phase(self, wire: int, angle: Angle) -> None:
        if angle % PI == HALF_PI:
            if len(self.forms[wire]) ** 2 > 2 * _MAX_EDGES_PER_GATE:
                self._shorten(wire)
            self.dense_work += len(self.forms[wire]) ** 2 // 2
        self.work.add_parity(self.form(wire), angle)

    def _product(self, wires: Sequence[int], angle: Angle) -> None:
        names = frozenset([self.lone[wire] for wire in wires])
        if ONE in names or len(names) < len(wires):
            self.work.add_product([self.form(wire) for wire in wires], angle)
        elif any(self.flips[wire] for wire in wires):
            self.work.add_literals([self.form(wire) for wire in wires], angle % (2 * PI))
        else:
            self.work.add_monomial(names, angle)

    def _project(self, wire: int, bit: int) -> None:
        self.flips[wire] ^= bool(bit)
        if self.forms[wire]:
            self._hadamard(wire)
            self.work.sqrt2_power -= 1
        elif self.flips[wire]:
            self.work.is_zero = True
        self.forms[wire], self.flips[wire], self.lone[wire] = UNIT, bool(bit), ONE

    def close(self, effects: dict[int, str]) -> None:
        """End each of these wires in ⟨0|, ⟨1|, ⟨+| or ⟨-|. The last two need no variable. This call comes last."""
        negated = {x for x, is_odd in self.signs.items() if is_odd}
        for wire, effect in effects.items():
            if effect in "01":
                self._project(wire, int(effect))
                continue
            self.work.sqrt2_power -= 1
            if effect == "-":
                negated ^= self.form(wire)
        self.work.add_parity(negated, PI)

    def apply(self, operations: Sequence[Operation]) -> None:
        work, forms, flips, lone = self.work, self.forms, self.flips, self.lone
        neighbours, signs = work.neighbours, self.signs
        for code, a, b in operations:
            if code == Z:
                x = lone[a]
                if x < 0:
                    work.add_parity(self.form(a), PI)
                    continue
                signs[x] ^= True
                if flips[a]:
                    signs[ONE] ^= True
            elif code == CZ:
                x, y = lone[a], lone[b]
                if x < 0 or y < 0 or x == y:
                    self._cz(a, b)
                    continue
                others = neighbours[x]
                if y in others:
                    others.remove(y)
                    neighbours[y].remove(x)
                else:
                    others.add(y)
                    neighbours[y].add(x)
                if flips[a]:
                    signs[y] ^= True
                    signs[ONE] ^= flips[b]
                if flips[b]:
                    signs[x] ^= True
            elif code == CX:
                self.shared.add(lone[a])
                self.shared.add(lone[b])
                form = forms[b] = forms[a] ^ forms[b]
                flips[b] ^= flips[a]
                lone[b] = min(form) if len(form) == 1 else ONE
                if len(form) > _MAX_WIRE_LENGTH:
                    self._shorten(b)
            elif code == PHASE:
                self._phase(a, b)
            elif code == H:
                if not (self.takes_hh and lone[a] >= 0 and self._cancels_hadamard(a)):
                    self._hadamard(a)
            elif code == X:
                flips[a] = not flips[a]
            elif code == PRODUCT:
                self._product(a, b)
            else:
                self._project(a, b)


_AFTER_H = {"0": "+", "1": "-", "+": "0", "-": "1"}
_AFTER_X = {"0": "1", "1": "0", "+": "+"}


def _final_effects(program: Program) -> tuple[int, dict[int, str]]:
    """Where the program's closing run of projections, H and X gates starts, and what it ends each wire in."""
    end, effects, outputs = len(program.operations), dict[int, str](), set(program.outputs)
    for code, wire, bit in reversed(program.operations):
        if code == PROJECT and wire not in effects and wire not in outputs:
            effects[wire] = "01"[bit]
        elif code == H and wire in effects:
            effects[wire] = _AFTER_H[effects[wire]]
        elif code == X and effects.get(wire) in _AFTER_X:
            effects[wire] = _AFTER_X[effects[wire]]
        else:
            break
        end -= 1
    return end, dict(reversed(effects.items()))


def build_sparse(
    program: Program, work: WorkingSum, dense_work_per_gate: float | None = None, *, takes_hh: bool = False
) -> bool:
    """Fill an empty working sum. With a limit, give up and return False once the wires prove too long.

    With `takes_hh`, the steps of HH and Elim that an H gate allows at once are taken on the way.
    """
    builder = SparseBuilder(work, program.wire_count, takes_hh)
    inputs = [boolean.variable(builder.fresh(wire)) for wire in program.inputs]
    builder.shared.update(work.linear)
    work.multiply(program.scalar)
    end, effects = _final_effects(program)
    done = chunks = 0
    while done < end:
        size = _CHUNK if builder.dense_work or done < _CHUNK else 8 * _CHUNK
        builder.apply(program.operations[done : min(end, done + size)])
        done, chunks = done + size, chunks + 1
        work.budget.check("building the sum")
        if chunks % _MEMORY_CHECK_CHUNKS == 0:
            check_memory(work)
        if dense_work_per_gate is not None and builder.dense_work > dense_work_per_gate * done:
            return False
    builder.close(effects)
    check_memory(work)
    work.set_wires([boolean.from_affine(builder.form(wire)) for wire in program.outputs], inputs)
    return True
