"""Reading a sum as a classical program, in which each step is a polynomial in the inputs and earlier steps.

Summing over a *witness* w with the sign w·(v + Q) forces v = Q. Rewriting mixes witnesses with the values v, so
linear algebra has to tell them apart again.
"""

from collections.abc import Iterable

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import PI
from pzxsum.algebra.bit_masks import to_mask
from pzxsum.algebra.boolean import AFFINE_TRUE, TRUE, Monomial, Polynomial
from pzxsum.algebra.expression import BooleanPolynomial
from pzxsum.rewriting.working import WorkingSum
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine
from pzxsum.synthesis.extraction.peeling.regrouping import free_directions, multiply_out
from pzxsum.synthesis.extraction.quota import Quota

_MAX_UNKNOWN_FACTORS = 2


class _Reader:
    def __init__(self, work: WorkingSum, quota: Quota) -> None:
        self.work, self.quota = work, quota
        self.places: dict[int, int] = {}  # Of the known variables: the inputs, then the steps.
        self.steps: dict[int, Polynomial] = {}

    def masks(self, polynomial: Iterable[Monomial]) -> list[int]:
        return sorted(to_mask(self.places[x] for x in monomial) for monomial in polynomial)

    def _unknown(self) -> list[int]:
        return [x for x in self.work.variable_names() if x not in self.places]

    def _read_inputs(self) -> bool:
        work = self.work
        for position in range(work.output_count, 2 * work.output_count):
            form = boolean.to_affine(work.wire(position)) or frozenset()
            if not (fresh := form - AFFINE_TRUE - self.places.keys()):
                return False
            work.substitute_form(min(fresh), form)
            self.places[min(fresh)] = len(self.places)
        multiply_out(work)
        return True

    def _is_ready(self, w: int) -> bool:
        """Whether the variable's non-Clifford terms are signs on products of known variables."""
        work, counts = self.work, self.work.term_counts(w)
        if w in self.places or counts.rotations or counts.products or not work.is_internal(w):
            return False
        self.quota.spend(20 + 10 * counts.monomials)
        terms = work.monomials_with(w).items()
        return all(angle == PI and sum(x not in self.places for x in m) == 1 for m, angle in terms)

    def _take_step(self, w: int) -> None:
        work = self.work
        if not (fresh := frozenset(x for x in work.neighbours(w) if x not in self.places)):
            return
        v = min(fresh, key=lambda x: (work.term_counts(x).non_clifford, x))
        if len(fresh) > 1:
            work.substitute_form(v, fresh)
            multiply_out(work)
        value = boolean.from_affine(x for x in work.neighbours(w) if x != v)
        value |= {monomial - {w} for monomial in work.monomials_with(w)}
        self.steps[v], self.places[v] = value | TRUE if work.angle_on([w]) else value, len(self.places)
        work.drop(w)
        work.sqrt2_power += 2

    def _take_ready_steps(self) -> bool:
        """False if there are none. A variable with an S gate is no witness, but the sum of two such may be."""
        work, odd, before = self.work, list[int](), len(self.steps)
        for w in filter(self._is_ready, self._unknown()):
            if work.angle_on([w]) % PI:
                odd = [x for x in odd if self._is_ready(x) and work.angle_on([x]) % PI] or [w]
                if odd != [w]:
                    work.substitute_form(odd[0], frozenset((odd[0], w)))
            if not work.angle_on([w]) % PI:
                self._take_step(w)
        return len(self.steps) > before

    def _solve_for_one(self) -> bool:
        """Rewriting may have defined steps by each other. Put the one that needs the fewest into the rest."""
        work, options = self.work, []
        for w in self._unknown():
            if work.is_internal(w) and not work.angle_on([w]) % PI and (cofactor := work.cofactor(w)):
                self.quota.spend(20 * len(cofactor))
                factors = boolean.variables_of(m for m in cofactor if len(m) > 1)
                solvable = set(work.neighbours(w)) - factors - self.places.keys()
                if solvable and factors & self.places.keys():
                    options.append((len(factors - self.places.keys()), w, min(solvable), cofactor))
        if not options or (best := min(options))[0] > _MAX_UNKNOWN_FACTORS:
            return False
        _, w, v, cofactor = best
        value = cofactor ^ boolean.variable(v) ^ (TRUE if work.angle_on([w]) else boolean.FALSE)
        work.drop(w)
        work.substitute(v, BooleanPolynomial(value))
        work.drop(v)
        work.sqrt2_power += 2
        return True

    def read(self) -> bool:
        """False if some variable is neither an input, nor a step, nor a witness."""
        if not self._read_inputs():
            return False
        while unknown := self._unknown():
            if not self._take_ready_steps():
                free_directions(self.work, unknown, self.places.keys(), 0, self.quota)
                if not (self._take_ready_steps() or self._solve_for_one()):
                    return False
        return True


def take_straight_line(work: WorkingSum, quota: Quota) -> StraightLine | None:
    """The program of a sum with affine wires that takes each basis state to one, times a phase.

    The sum is left as the diagonal gate that comes before the program; or spoilt, if the result is None.
    """
    reader, qubits = _Reader(work, quota), work.output_count
    if not reader.read():
        return None
    outputs, inputs = work.wires[:qubits], work.wires[qubits:]
    work.set_wires(inputs, inputs)
    for v, value in reversed(reader.steps.items()):
        work.substitute_polynomial(v, value)
        work.drop(v)
    return StraightLine(list(map(reader.masks, reader.steps.values())), list(map(reader.masks, outputs)))
