"""A phase polynomial that changes in place, with an index from each variable to its terms."""

from collections.abc import Collection, Iterable, Mapping, Set
from typing import NamedTuple

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, PI, TURN, Angle
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, UNIT, Affine, Monomial, Polynomial
from pzxsum.algebra.phase import (
    PhasePolynomial,
    Product,
    Terms,
    as_factors,
    expand,
    expand_product,
    expansion_size,
    support,
)

# Negating one variable after another doubles an expanded monomial each time.
_MAX_EXPANDED_DEGREE = 12


class Expansion(NamedTuple):
    """Up to how many monomials a new parity or product is multiplied out, for the angle π and for others."""

    signs: int = 0
    phases: int = 0


COMPACT = Expansion()


def _sheds_constants(factor_count: int, angle: Angle) -> bool:
    """Whether [f + 1]·g is written as g - [f]·g, so that products which differ by constants can cancel.

    For these terms g is a parity or a Clifford gate, so it costs little.
    """
    return factor_count <= (3 if angle == PI else 2)


class WorkingPhase:
    """The mutable form of `PhasePolynomial`. Every change adds the variables that it touched to `dirty`."""

    def __init__(self, expansion: Expansion = COMPACT) -> None:
        self.expansion = expansion
        self.constant: Angle = 0
        self.linear: dict[int, Angle] = {}  # Its keys are the variables.
        self.neighbours: dict[int, set[int]] = {}
        self.monomials: Terms = {}
        self.products: dict[Product, Angle] = {}
        self.monomials_of: dict[int, set[Monomial]] = {}
        self.products_of: dict[int, set[Product]] = {}
        self.dirty: set[int] = set()
        self.next_variable = 0

    def declare(self, x: int) -> int:
        self.linear[x] = 0
        self.neighbours[x] = set()
        self.monomials_of[x] = set()
        self.products_of[x] = set()
        self.dirty.add(x)
        if x >= self.next_variable:
            self.next_variable = x + 1
        return x

    def new_variable(self) -> int:
        """Add a variable to sum over, which no term mentions yet."""
        return self.declare(self.next_variable)

    def forget(self, x: int) -> None:
        """Drop a variable that no term mentions."""
        del self.linear[x], self.neighbours[x], self.monomials_of[x], self.products_of[x]

    def load(self, phase: PhasePolynomial, names: Mapping[int, int] | None = None, sign: int = 1) -> None:
        """Add ±phase, with its variables renamed if `names` is given."""

        def rename(variables: frozenset[int]) -> frozenset[int]:
            return variables if names is None else frozenset([names.get(x, x) for x in variables])

        for x, angle in phase.linear.items():
            self.add_linear(x if names is None else names[x], sign * angle)
        for x, others in phase.edges.items():
            self.neighbours[x if names is None else names[x]] ^= rename(others)
        for monomial, angle in phase.monomials.items():
            self.add_monomial(rename(monomial), sign * angle)
        for product, angle in phase.products.items():
            self.add_product([rename(factor) for factor in product], sign * angle)

    def frozen_phase(self) -> PhasePolynomial:
        """A copy of all but the constant."""
        return PhasePolynomial(
            {x: angle for x, angle in self.linear.items() if angle},
            {x: frozenset(others) for x, others in self.neighbours.items() if others},
            dict(self.monomials),
            dict(self.products),
        )

    def add_linear(self, x: int, angle: Angle) -> None:
        self.linear[x] = (self.linear[x] + angle) % TURN
        self.dirty.add(x)

    def add_monomial(self, monomial: Monomial, angle: Angle) -> None:
        degree = len(monomial)
        if degree < 2:
            if degree:
                self.add_linear(min(monomial), angle)
            else:
                self.constant += angle
            return
        self.dirty |= monomial
        old = self.monomials.get(monomial, 0)
        angle = (old + angle) % TURN
        if degree == 2 and angle >= PI:
            angle -= PI
            x, y = monomial
            self.neighbours[x] ^= {y}
            self.neighbours[y] ^= {x}
        if angle:
            self.monomials[monomial] = angle
            if not old:
                for x in monomial:
                    self.monomials_of[x].add(monomial)
        elif old:
            self.pop_monomial(monomial)

    def add_terms(self, terms: Terms) -> None:
        for monomial, angle in terms.items():
            self.add_monomial(monomial, angle)

    def pop_monomial(self, monomial: Monomial) -> Angle:
        for x in monomial:
            self.monomials_of[x].remove(monomial)
        self.dirty |= monomial
        return self.monomials.pop(monomial)

    def pop_product(self, product: Product) -> Angle:
        variables = support(product)
        for x in variables:
            self.products_of[x].remove(product)
        self.dirty |= variables
        return self.products.pop(product)

    def _negate(self, variables: Set[int]) -> None:
        linear = self.linear
        for x in variables:
            linear[x] = (linear[x] + PI) % TURN

    def add_sign(self, left: Set[int], right: Set[int]) -> None:
        """Add π·[left]·[right] for two affine forms."""
        if ONE in left:
            left = left - AFFINE_TRUE
            self.add_parity(right, PI)
        if ONE in right:
            right = right - AFFINE_TRUE
            self.add_parity(left, PI)
        if left and right:
            neighbours = self.neighbours
            for x in left:
                neighbours[x] ^= right
            for x in right:
                neighbours[x] ^= left
            self._negate(left & right)
            self.dirty.update(left, right)

    def add_parity(self, form: Set[int], angle: Angle) -> None:
        """Add angle·[form] for an affine form."""
        if ONE in form:
            self.constant += angle
            form, angle = form - AFFINE_TRUE, -angle
        angle %= TURN
        if not (angle and form):
            return
        if len(form) > 1 and angle % HALF_PI:
            self._add_unexpanded([frozenset(form)], angle)
            return
        linear = self.linear
        for x in form:
            linear[x] = (linear[x] + angle) % TURN
        self.dirty.update(form)
        if len(form) > 1 and angle != PI:
            for x in form:
                others = self.neighbours[x]
                others ^= form
                others.remove(x)

    def add_product(self, factors: Collection[Affine], angle: Angle) -> None:
        """Add angle·Π[factor] for affine forms."""
        angle %= TURN
        if len(factors) == 1:
            self.add_parity(*factors, angle)  # type: ignore[call-arg, arg-type]
            return
        independent = boolean.canonical_factors(factors) if angle else None
        if independent is None:
            return
        count = len(independent)
        if count == 1:
            self.add_parity(independent[0], angle)
        elif count == 2 and angle == PI:
            self.add_sign(*independent)
        elif sum(len(factor) - (ONE in factor) for factor in independent) <= count:
            self.add_literals(independent, angle)
        elif _sheds_constants(count, angle) and (negated := next((f for f in independent if ONE in f), None)):
            independent.remove(negated)
            self.add_product(independent, angle)
            self.add_product([*independent, negated - AFFINE_TRUE], -angle)
        else:
            self._add_unexpanded(independent, angle)

    def add_literals(self, literals: list[Affine], angle: Angle) -> None:
        """Add a product of distinct variables, some of them negated."""
        negated = [max(literal) for literal in literals if ONE in literal]
        if negated and not _sheds_constants(len(literals), angle):
            self._add_unexpanded(literals, angle)
            return
        terms = [(UNIT.union(*(literal for literal in literals if ONE not in literal)), angle)]
        for x in negated:
            terms += [(monomial | {x}, -value) for monomial, value in terms]
        for monomial, value in terms:
            self.add_monomial(monomial, value)

    def _add_unexpanded(self, factors: list[Affine], angle: Angle) -> None:
        product = frozenset(factors)
        if product in self.products:
            # The sum may be Clifford, or zero.
            self.add_product(factors, angle + self.pop_product(product))
            return
        limit = self.expansion.signs if angle == PI else self.expansion.phases
        if limit and len(factors) <= _MAX_EXPANDED_DEGREE and expansion_size(factors, angle) <= limit:
            self.add_terms(expand_product(factors, angle))
            return
        self.products[product] = angle
        variables = support(factors)
        for x in variables:
            self.products_of[x].add(product)
        self.dirty |= variables

    def add_polynomials(self, factors: Collection[Polynomial], angle: Angle) -> None:
        """Add angle·Π[factor] for any Boolean polynomials. Only nonlinear sums are multiplied out."""
        forms: list[Affine] = []
        for factor in factors:
            form = boolean.to_affine(factor)
            if form is None and len(factor) > 1:
                self.add_terms(expand(factors, angle))
                return
            forms += as_factors(boolean.variables_of(factor)) if form is None else [form]
        self.add_product(forms, angle)

    def _take_terms(
        self, y: int
    ) -> tuple[Angle, set[int], list[tuple[Monomial, Angle]], list[tuple[Product, Angle]]]:
        """Remove the terms with y: its own angle, its neighbours, its monomials less y, and its products."""
        angle, self.linear[y] = self.linear[y], 0
        others, self.neighbours[y] = self.neighbours[y], set()
        for x in others:
            self.neighbours[x].remove(y)
        self.dirty |= others
        self.dirty.add(y)
        alone = {y}
        monomials = [(m - alone, self.pop_monomial(m)) for m in list(self.monomials_of[y])]
        return angle, others, monomials, [(p, self.pop_product(p)) for p in list(self.products_of[y])]

    def substitute_affine(self, y: int, form: Affine) -> None:
        """Put an affine form, which may hold y itself, for y."""
        angle, others, monomials, products = self._take_terms(y)
        if angle:
            self.add_parity(form, angle)
        if others and form:
            self.add_sign(form, others)
        if monomials and form:
            self._multiply_monomials(monomials, form)
        if products:
            change = form ^ {y}
            for product, angle in products:
                self.add_product([factor ^ change if y in factor else factor for factor in product], angle)

    def _multiply_monomials(self, monomials: Iterable[tuple[Monomial, Angle]], form: Affine) -> None:
        summands = [UNIT if x == ONE else frozenset((x,)) for x in form]
        is_literal = len(form) - (ONE in form) <= 1
        expands_signs = len(form) <= self.expansion.signs
        for rest, angle in monomials:
            if len(form) == 1 or (
                angle == PI
                and (len(rest) < _MAX_EXPANDED_DEGREE if expands_signs else is_literal and len(rest) == 2)
            ):
                for summand in summands:
                    self.add_monomial(rest | summand, angle)
            else:
                self.add_product([form, *as_factors(rest)], angle)

    def substitute_polynomial(self, y: int, value: Polynomial) -> None:
        """Put a nonlinear polynomial for y. This multiplies terms out, so bound the growth first."""
        angle, others, monomials, products = self._take_terms(y)
        monomials += [(frozenset((x,)), PI) for x in others]
        if angle:
            monomials.append((UNIT, angle))
        lifts = {angle: expand([value], angle) for angle in {angle for _, angle in monomials}}
        for rest, angle in monomials:
            for monomial, coefficient in lifts[angle].items():
                self.add_monomial(rest | monomial, coefficient)
        for product, angle in products:
            self.add_polynomials(
                [boolean.substitute(boolean.from_affine(f), y, value) for f in product], angle
            )
