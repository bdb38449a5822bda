from collections.abc import Callable, Collection, Iterable, Mapping

from pzxsum.algebra.angles import Angle
from pzxsum.algebra.boolean import Affine, Monomial
from pzxsum.algebra.phase import Expansion, PhasePolynomial, Product, TermCounts, Terms
from pzxsum.budget import Budget

class WorkingPhase:
    """The mutable form of `PhasePolynomial`. With `steps`, it raises `BudgetError` once it has added so many terms."""

    expansion: Expansion
    constant: Angle
    def __init__(
        self, expansion: Expansion = ..., budget: Budget = ..., steps: int | None = None
    ) -> None: ...
    @property
    def budget(self) -> Budget: ...
    @property
    def steps_left(self) -> int: ...
    @property
    def variable_count(self) -> int: ...
    def check_memory(self) -> None: ...
    def declare(self, name: int) -> int:
        """Add a variable whose name is above all earlier ones."""

    def new_variable(self) -> int:
        """Add a variable to sum over, which no term mentions yet."""

    def forget(self, name: int) -> None:
        """Drop a variable that no term mentions."""

    def variable_names(self) -> list[int]: ...
    def __contains__(self, name: object) -> bool: ...
    def load(self, phase: PhasePolynomial, names: Mapping[int, int] | None = None, sign: int = 1) -> None:
        """Add ±phase, with its variables renamed if `names` is given."""

    def frozen_phase(self) -> PhasePolynomial:
        """A copy of all but the constant."""

    def add_linear(self, name: int, ticks: Angle) -> None: ...
    def add_monomial(self, monomial: Iterable[int], ticks: Angle) -> None: ...
    def add_terms(self, terms: Terms) -> None: ...
    def add_sign(self, left: Iterable[int], right: Iterable[int]) -> None:
        """Add π·[left]·[right] for two affine forms."""

    def add_parity(self, form: Iterable[int], ticks: Angle) -> None: ...
    def add_product(self, factors: Iterable[Iterable[int]], ticks: Angle) -> None:
        """Add angle·Π[factor] for affine forms."""

    def add_polynomials(self, factors: Iterable[Iterable[Monomial]], ticks: Angle) -> None:
        """The same for any Boolean polynomials."""

    def substitute_affine(self, name: int, form: Iterable[int]) -> None:
        """Put an affine form, which may hold the variable itself, for it. Wires are left as they are."""

    def substitute_polynomial(self, name: int, value: Iterable[Monomial]) -> None:
        """The same for a polynomial, which is multiplied out."""

    def multiply_out(self, is_chosen: Callable[[int, Angle, float], bool]) -> None:
        """Expand the products that are chosen by their number of factors, angle and `expansion_size`."""

    def angle_on(self, monomial: Iterable[int]) -> Angle:
        """Among the terms that are multiplied out."""

    def neighbours(self, name: int) -> list[int]:
        """The y with a term π·x·y, in order."""

    def term_counts(self, name: int) -> TermCounts: ...
    def monomials_with(self, name: int) -> Terms: ...
    def products_with(self, name: int) -> dict[Product, Angle]: ...
    def all_monomials(self) -> Terms:
        """Those that are not Clifford gates, from degree 2 up."""

    def all_products(self) -> dict[Product, Angle]: ...
    def pop_monomial(self, monomial: Monomial) -> Angle: ...
    def pop_product(self, product: Product) -> Angle: ...

def expand_product(factors: Collection[Affine], ticks: Angle) -> Terms:
    """angle·Π[factor] as monomials. The empty monomial holds the constant."""

def expansion_size(factors: Collection[Affine], ticks: Angle) -> int:
    """An upper bound on the length of `expand_product`, found without expanding."""

def canonical_factors(factors: Collection[Affine]) -> list[Affine] | None:
    """The product in reduced echelon form; None if it is zero."""
