"""Moving a sum into the Clifford kernel and back, for when its quadratic part is too dense for sets."""

from collections.abc import Callable, Sequence

import numpy as np

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, QUARTER_PI, Angle
from pzxsum.algebra.bit_arrays import pack, unpack, word_count
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, Affine
from pzxsum.algebra.phase import as_factors
from pzxsum.budget import Budget
from pzxsum.rewriting.linear_rules import is_quadratic
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum

# Below these sizes Python finishes before the kernel has even loaded.
_MIN_DEGREE = 16
_MIN_FREE_VARIABLES = 64
_MAX_VARIABLES = 16384
_WORD_OPERATIONS_PER_CALL = 1 << 28


class DenseSum:
    """A sum in the kernel's form, with room for so many variables and forms."""

    def __init__(self, variables: int, forms: int, budget: Budget) -> None:
        from pzxsum.rewriting import clifford_kernel

        self.kernel, self.budget = clifford_kernel, budget
        self.words = word_count(variables)
        slots = 64 * self.words
        budget.require_memory(slots * (slots + forms) * 1.25, "Eliminating the Clifford part")
        shapes = ((self.words, slots), (self.words, forms), (forms,), (7, self.words), (3,))
        self.state = clifford_kernel.BitSum(*(np.zeros(shape, np.int64) for shape in shapes))
        self._ranks = np.zeros(slots, np.int64)
        # Calls are short, so that time limits and Ctrl-C take effect between them.
        self.steps_per_call = max(1, _WORD_OPERATIONS_PER_CALL // (self.words * (slots + forms)))

    def call(self, function: Callable[..., int | None], *arguments: object) -> int:
        """One of the kernel's functions, on this sum."""
        from pzxsum.algebra.bit_kernels import call

        return int(call(function, self.budget, self.state, *arguments) or 0)

    def _pin(self) -> None:
        self.state.sets[self.kernel.PINNED] = 0
        count = len(self.state.flips)
        for start in range(0, count, self.steps_per_call):
            self.budget.check("rewriting")
            self.call(self.kernel.pin, start, min(count, start + self.steps_per_call), self._ranks)

    def eliminate(self) -> None:
        """Sum over every direction that no form depends on."""
        self._pin()
        while not self.call(self.kernel.sum_out, self.steps_per_call):
            self.budget.check("rewriting")

    def move_into(self, work: WorkingSum) -> list[Affine]:
        """Add the Clifford part to `work` on new variables, named in the order of the forms; return those."""
        self._pin()
        state, kernel = self.state, self.kernel
        names = np.arange(len(self._ranks))
        low, high, alive = unpack(state.sets[[kernel.LOW, kernel.HIGH, kernel.ALIVE]], names)
        alive.sort(key=self._ranks.__getitem__)
        edge_ends = int(np.bitwise_count(state.edges.view(np.uint64)).sum())
        self.budget.require_memory(100 * edge_ends, "Holding the reduced sum")
        names[alive] = [work.new_variable() for _ in alive]
        for x, others in zip(names[alive].tolist(), unpack(state.edges.T[alive], names), strict=True):
            work.neighbours[x].update(others)
            work.neighbours[x].discard(x)
        for slots, angle in ((low, HALF_PI), (high, 2 * HALF_PI)):
            for x in names[slots].tolist():
                work.add_linear(x, angle)
        eighths, power, is_zero = state.scalar.tolist()
        work.constant += eighths % 8 * QUARTER_PI
        work.sqrt2_power += power
        work.is_zero |= bool(is_zero)
        forms = map(frozenset, unpack(state.forms.T, names))
        return [form | AFFINE_TRUE if flip else form for form, flip in zip(forms, state.flips, strict=True)]


def add_terms_on(work: WorkingSum, forms: Sequence[Affine], terms: Sequence[tuple[int, Angle]]) -> int:
    """Add terms (number of factors, angle) that take their factors from `forms` in turn; return how many."""
    used = 0
    for count, angle in terms:
        work.budget.check("rewriting")
        work.add_product(forms[used : used + count], angle)
        used += count
    return used


def _is_free(work: WorkingSum, x: int) -> bool:
    return is_quadratic(work, x) and not work.linear[x] % HALF_PI


def _match_clifford(work: WorkingSum, x: int) -> Match | None:
    if len(work.neighbours[x]) < _MIN_DEGREE or not _is_free(work, x):
        return None
    if not _MIN_FREE_VARIABLES <= len(work.linear) <= _MAX_VARIABLES:
        return None
    free = [y for y in work.linear if _is_free(work, y)]
    if len(free) < _MIN_FREE_VARIABLES or any(len(m) > 1 for wire in work.wires for m in wire):
        return None
    return Match(tuple(free))


def _apply_clifford(work: WorkingSum, match: Match) -> None:
    variables = sorted(work.linear)
    turns = {x: int(angle // HALF_PI) for x, angle in work.linear.items()}
    terms = [([frozenset((x,))], angle % HALF_PI) for x, angle in work.linear.items() if angle % HALF_PI]
    terms += [(as_factors(monomial), work.pop_monomial(monomial)) for monomial in list(work.monomials)]
    terms += [(list(product), work.pop_product(product)) for product in list(work.products)]
    # Variables are numbered in the order of the gates, which the evaluators rely on.
    terms.sort(key=lambda term: max(map(max, term[0])))
    wires = [boolean.to_affine(wire) or frozenset() for wire in reversed(work.wires)]
    forms = wires + [factor for factors, _ in terms for factor in factors]

    dense = DenseSum(len(variables), len(forms), work.budget)
    state, kernel = dense.state, dense.kernel
    state.edges[:, : len(variables)] = pack([work.neighbours[x] for x in variables], variables, dense.words).T
    state.forms[:] = pack(forms, variables, dense.words).T
    state.flips[:] = [ONE in form for form in forms]
    planes = [[x for x in variables if turns[x] & bit] for bit in (1, 2)]
    state.sets[[kernel.LOW, kernel.HIGH, kernel.ALIVE]] = pack([*planes, variables], variables, dense.words)
    dense.eliminate()

    output_count = work.output_count
    work.set_wires([])
    for x in variables:
        work.forget(x)
    forms = dense.move_into(work)
    moved = [boolean.from_affine(form) for form in reversed(forms[: len(wires)])]
    work.set_wires(moved[:output_count], moved[output_count:])
    add_terms_on(work, forms[len(wires) :], [(len(factors), angle) for factors, angle in terms])


CLIFFORD = Rule("Clifford elimination", _match_clifford, _apply_clifford, tier=1)
