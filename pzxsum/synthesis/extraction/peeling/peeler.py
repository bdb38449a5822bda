"""Taking gates off the output end of a sum, until the identity is left.

The *frontier* is the span of the outputs. A non-Clifford term on the frontier is a diagonal gate. An output
variable that is in no such term, and no input, came from a Hadamard gate; undoing that removes the variable
and moves the frontier inward. This finds every order of the terms that a Pauli flow would.
"""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from pyzx.circuit.gates import CNOT, CZ, HAD, NOT, Gate

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, PI, Angle
from pzxsum.algebra.bit_masks import Span, to_mask
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, Affine
from pzxsum.algebra.phase import as_factors
from pzxsum.circuits.gates import MultiControlledPhase
from pzxsum.diagrams.plain_terms import written_phases
from pzxsum.errors import NotUnitaryError
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.rules.linear import CHANGE, CHANGE_INSIDE
from pzxsum.rewriting.working import WorkingSum
from pzxsum.synthesis.extraction.factoring.gathering import affine_gates, gather
from pzxsum.synthesis.extraction.factoring.signs import sign_gates
from pzxsum.synthesis.extraction.quota import Quota


def not_unitary(cause: str) -> NotUnitaryError:
    return NotUnitaryError(f"The sum is not unitary: {cause}. Use to_graph(), which takes any sum.")


class Peeler:
    """A sum with affine wires as `gates[0] · gates[1] ⋯ work`."""

    def __init__(self, work: WorkingSum, quota: Quota) -> None:
        self.work, self.quota = work, quota
        self.gates: list[Gate] = []
        self.qubits = range(work.output_count)
        self._rules = (
            *(rule for rule in AFFINE_RULES if rule is not CHANGE),
            Rule("undo H", self._match_hadamard, self._undo_hadamard, tier=2),
            CHANGE_INSIDE,
        )

    def form(self, position: int) -> Affine:
        return boolean.to_affine(self.work.wire(position)) or frozenset()

    def is_on_input(self, x: int) -> bool:
        return max(self.work.wires_with(x), default=-1) >= len(self.qubits)

    def wire_holding(self, x: int) -> int | None:
        """The output that is just this variable, if there is one."""
        work = self.work
        alone = (w for w in work.wires_with(x) if w in self.qubits and work.wire_length(w) == 1)
        return next(alone, None)

    def _diagonal(self, wires: Sequence[int], angle: Angle, values: Sequence[int] | None = None) -> None:
        for phase in written_phases(angle, self.work.factor.is_exact):
            gate = MultiControlledPhase(wires, phase, values)
            is_standard = len(wires) < 3 or (len(wires), phase) == (3, Fraction(1))
            self.gates += gate.synthesis() if is_standard else [gate]

    def _match_hadamard(self, work: WorkingSum, x: int) -> Match | None:
        if work.is_internal(x) or work.term_counts(x).non_clifford or self.is_on_input(x):
            return None
        return Match((x,))

    def _undo_hadamard(self, work: WorkingSum, match: Match) -> None:
        """Σ_x (-1)^{x·Q} |x⟩ = √2 H|Q⟩."""
        (x,) = match.variables
        wire, *others = sorted(work.wires_with(x), key=work.wire_length)
        for other in others:
            self.gates.append(CNOT(wire, other))
            work.set_wire(other, work.wire(other) ^ work.wire(wire))
        if work.wire_length(wire) > 1:
            work.substitute_form(x, self.form(wire))
        self._peel_clifford_terms(x, wire)
        self.gates.append(HAD(wire))
        work.set_wire(wire, boolean.from_affine(work.neighbours(x)))
        work.drop(x)
        work.sqrt2_power += 1

    def _peel_clifford_terms(self, x: int, wire: int) -> None:
        work = self.work
        self._diagonal([wire], angle := work.angle_on([x]))
        work.add_linear(x, -angle)
        for y in work.neighbours(x):
            if (other := self.wire_holding(y)) is not None:
                self.gates.append(CZ(wire, other))
                work.add_monomial(frozenset((x, y)), PI)

    def _recipes(self) -> dict[int, tuple[int, int]]:
        """For each variable of the outputs: its part off the frontier, and the wires that give the rest."""
        span, forms = Span(), [self.form(wire) - AFFINE_TRUE for wire in self.qubits]
        names = sorted(frozenset().union(*forms))
        self.quota.spend(40 * len(names) + 5 * sum(map(len, forms)) + 200)
        place = {x: position for position, x in enumerate(names)}
        if any(span.add(to_mask(place[x] for x in form)) for form in forms):
            raise not_unitary("its range has too few dimensions")
        return {x: span.split(1 << place[x]) for x in names}

    def _isolate_variables(self) -> dict[int, tuple[int, int]]:
        """Give each frontier variable a wire to itself, and clear all constants. Returns `_recipes`."""
        work = self.work
        for wire in self.qubits:
            if boolean.UNIT in work.wire(wire):
                self.gates.append(NOT(wire))
                work.set_wire(wire, work.wire(wire) ^ boolean.TRUE)
        recipes = self._recipes()
        inside = {x: recipe for x, (rest, recipe) in recipes.items() if not rest}
        gates, wires = gather(list(inside.values()))
        if not gates:
            return recipes
        self.gates += gates
        for x, wire in zip(inside, wires, strict=True):
            work.set_wire(wire, boolean.variable(x))
        return self._recipes()

    def _take_frontier_terms(
        self, recipes: dict[int, tuple[int, int]]
    ) -> Iterator[tuple[Collection[Affine], Angle]]:
        work = self.work
        inside = {x for x, (rest, _) in recipes.items() if not rest}
        for x in sorted(inside):
            if (angle := work.angle_on([x])) % HALF_PI:
                yield as_factors([x]), angle
                work.add_linear(x, -angle)
            for monomial in [monomial for monomial in work.monomials_with(x) if monomial <= inside]:
                yield as_factors(sorted(monomial)), work.pop_monomial(monomial)
        for product in dict.fromkeys(product for x in recipes for product in work.products_with(x)):
            if all(_combine(recipes, factor)[0] == 0 for factor in product):
                yield product, work.pop_product(product)

    def _peel_frontier_terms(self) -> None:
        recipes = self._isolate_variables()
        signs = set[int]()
        for factors, angle in self._take_frontier_terms(recipes):
            parities = [_combine(recipes, factor)[1] for factor in factors]
            if angle == PI and all(len(factor) == 1 for factor in factors):  # Each has a wire to itself.
                signs ^= {sum(parities)}
                continue
            gates, wires = gather(parities)
            self.gates += gates
            self._diagonal(wires, angle, [ONE not in factor for factor in factors])
            self.gates += [gate.copy() for gate in reversed(gates)]
        self.gates += sign_gates(signs, len(self.qubits), self.quota)

    def peel(self) -> None:
        """Take off gates for as long as the terms, as they are written, allow it."""
        work = self.work
        while True:
            rewrite(work, self._rules)
            if work.is_zero:
                raise not_unitary("it is zero")
            self._peel_frontier_terms()
            if not work.has_changed:
                return

    def finish(self) -> bool:
        """After `peel`: if only inputs are left, take off the rest. Only the scalar of `work` then counts."""
        work = self.work
        if work.variable_count > len(self.qubits) or not all(map(self.is_on_input, work.variable_names())):
            return False
        # The outputs are independent, so each variable now has a wire to itself.
        holders = {x: wire for wire in self.qubits for x in self.form(wire)}
        for x, wire in holders.items():
            self._peel_clifford_terms(x, wire)
        inputs = [self.form(len(self.qubits) + qubit) for qubit in self.qubits]
        recipes = [to_mask(holders[x] for x in form - AFFINE_TRUE) for form in inputs]
        if (gates := affine_gates(recipes, [ONE in form for form in inputs])) is None:
            raise not_unitary("it takes some input state to zero")
        self.gates += gates
        return True


def _combine(recipes: dict[int, tuple[int, int]], form: Affine) -> tuple[int, int]:
    rest = recipe = 0
    for x in form - AFFINE_TRUE:
        if x not in recipes:
            return 1, 0
        rest, recipe = rest ^ recipes[x][0], recipe ^ recipes[x][1]
    return rest, recipe
