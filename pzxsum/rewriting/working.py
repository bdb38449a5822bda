"""The mutable sum that rules match on and change."""

import random
from collections.abc import Iterable
from fractions import Fraction

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import PI, is_exact_phase, read_phase, to_angle, to_phase
from pzxsum.algebra.boolean import UNIT, Affine, Monomial, Polynomial
from pzxsum.algebra.expression import BooleanPolynomial, as_polynomial
from pzxsum.algebra.phase import PhasePolynomial, expand_product, expansion_size
from pzxsum.algebra.scalar import Number, Scalar, from_polar, inexact
from pzxsum.algebra.working_phase import COMPACT, Expansion, WorkingPhase
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.errors import InputError
from pzxsum.pathsum import Bit, PathSum, Term, assemble, from_phase

_MAX_COFACTOR_TERMS = 4096


class WorkingSum(WorkingPhase):
    """A path sum while it is being rewritten.

    A rule of your own reads it with `is_internal`, `terms_with`, `lone_phase` and `cofactor`, and changes
    it with `substitute`, `drop`, `new_variable`, `add_phase` and `multiply`. The rest may change.
    """

    def __init__(self, expansion: Expansion = COMPACT, budget: Budget = UNLIMITED) -> None:
        super().__init__(expansion)
        self.budget = budget
        self.rng: random.Random | None = None  # Set in a seeded run, for rules that have a choice.
        self.factor = Scalar(1)
        self.sqrt2_power = 0
        self.is_zero = False
        self.wires: list[Polynomial] = []  # Outputs, then inputs.
        self.output_count = 0
        self.wires_of: dict[int, set[int]] = {}  # Has no entry for an internal variable.

    def set_wires(self, outputs: Iterable[Polynomial], inputs: Iterable[Polynomial] = ()) -> None:
        wires = list(outputs)
        self.output_count = len(wires)
        wires += inputs
        self.dirty.update(self.wires_of)
        self.wires, self.wires_of = [boolean.FALSE] * len(wires), {}
        for position, wire in enumerate(wires):
            self.set_wire(position, wire)

    def set_wire(self, position: int, wire: Polynomial) -> None:
        old, new = boolean.variables_of(self.wires[position]), boolean.variables_of(wire)
        for x in old - new:
            self.wires_of[x].remove(position)
            if not self.wires_of[x]:
                del self.wires_of[x]
        for x in new - old:
            self.wires_of.setdefault(x, set()).add(position)
        self.dirty.update(old, new)
        self.wires[position] = wire

    def name_wire(self, position: int) -> None:
        """Put a new variable on a wire, tied to the old polynomial by one more."""
        link, value = {self.new_variable()}, boolean.variable(self.new_variable())
        self.add_terms({monomial | link: PI for monomial in self.wires[position] ^ value})
        self.sqrt2_power -= 2
        self.set_wire(position, value)

    def substitute_form(self, y: int, form: Affine) -> None:
        """Put an affine form for y in the phase and on the wires."""
        self.substitute_affine(y, form)
        if y in self.wires_of:
            self._substitute_wires(y, boolean.from_affine(form))

    def _substitute_wires(self, y: int, value: Polynomial) -> None:
        for position in list(self.wires_of.get(y, ())):
            self.set_wire(position, boolean.substitute(self.wires[position], y, value))

    def clear(self) -> None:
        """Become the number 1."""
        self.set_wires(())
        for table in (
            self.linear,
            self.neighbours,
            self.monomials,
            self.products,
            self.monomials_of,
            self.products_of,
        ):
            table.clear()
        self.factor, self.sqrt2_power, self.constant = Scalar(1), 0, 0

    def frozen(self) -> PathSum:
        outputs, inputs = self.wires[: self.output_count], self.wires[self.output_count :]
        if self.is_zero:
            nothing = [[boolean.FALSE] * len(side) for side in (outputs, inputs)]
            return assemble(self.factor * 0, (), PhasePolynomial(), *nothing)
        return from_phase(self, self.factor * from_polar(self.sqrt2_power), outputs, inputs)

    def is_internal(self, variable: int) -> bool:
        """Whether the variable is absent from the outputs and the inputs."""
        return variable not in self.wires_of

    def lone_phase(self, variable: int) -> Fraction:
        """The phase, in units of π, of the term that is this variable alone."""
        return to_phase(self.linear[variable])

    def terms_with(self, variable: int) -> tuple[Term, ...]:
        """The terms of the phase that hold the variable."""
        local = PhasePolynomial(
            {variable: self.linear[variable]} if self.linear[variable] else {},
            {x: frozenset({variable}) for x in self.neighbours[variable]}
            | {variable: frozenset(self.neighbours[variable])},
            {monomial: self.monomials[monomial] for monomial in self.monomials_of[variable]},
            {product: self.products[product] for product in self.products_of[variable]},
        )
        return assemble(Scalar(1), (), local).terms

    def cofactor(self, variable: int, limit: int = _MAX_COFACTOR_TERMS) -> BooleanPolynomial | None:
        """The Q with which the variable x enters the phase as π·x·Q, its lone term aside.

        None if x is in a term with another angle, or if Q may have over `limit` monomials.
        """
        monomials, products = self.monomials_of[variable], self.products_of[variable]
        size = len(self.neighbours[variable]) + len(monomials)
        if size + len(products) > limit or any(self.monomials[monomial] != PI for monomial in monomials):
            return None
        for product in products:
            size += expansion_size(product, PI)
            if size > limit or self.products[product] != PI:
                return None
        found: list[Monomial] = [*monomials]
        for product in products:
            found += [monomial for monomial in expand_product(product, PI) if variable in monomial]
        rests = [m - {variable} for m in found] + [frozenset((x,)) for x in self.neighbours[variable]]
        return BooleanPolynomial(boolean.total(rests))

    def substitute(self, variable: int, value: Bit) -> None:
        """Put a polynomial for the variable everywhere. The variable is still summed over."""
        polynomial = as_polynomial(value)
        form = boolean.to_affine(polynomial)
        if form is not None:
            self.substitute_form(variable, form)
            return
        self.substitute_polynomial(variable, polynomial)
        self._substitute_wires(variable, polynomial)

    def drop(self, variable: int) -> None:
        """Set an internal variable to 0 and stop summing over it. The scalar stays as it is."""
        if variable in self.wires_of:
            raise InputError(f"x{variable} is on a wire, so it cannot be dropped. Check is_internal() first.")
        self.substitute_affine(variable, UNIT)
        self.forget(variable)

    def add_phase(self, phase: Fraction | float, *factors: Bit) -> None:
        """Multiply by e^{iπ·phase} on the paths where all the factors are 1."""
        value = read_phase(phase)
        if not is_exact_phase(value):
            self.factor = inexact(self.factor)
        self.add_polynomials([as_polynomial(factor) for factor in factors], to_angle(value))

    def multiply(self, number: Number) -> None:
        """Multiply the scalar."""
        self.factor *= number
        self.is_zero |= not self.factor


def load_sum(ps: PathSum, work: WorkingSum) -> None:
    """Fill an empty working sum."""
    for x in ps.variables:
        work.declare(x)
    work.load(ps.phase)
    work.multiply(ps.scalar)
    work.set_wires(ps.outputs, ps.inputs)


def thaw(ps: PathSum, expansion: Expansion = COMPACT, budget: Budget = UNLIMITED) -> WorkingSum:
    """A working copy of a sum."""
    work = WorkingSum(expansion, budget)
    load_sum(ps, work)
    return work
