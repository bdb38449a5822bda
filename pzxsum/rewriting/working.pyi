import random
from collections.abc import Iterable
from fractions import Fraction

from pzxsum.algebra.boolean import Monomial, Polynomial
from pzxsum.algebra.expression import BooleanPolynomial
from pzxsum.algebra.phase import Census, Expansion
from pzxsum.algebra.scalar import Number, Scalar
from pzxsum.algebra.working_phase import WorkingPhase
from pzxsum.budget import Budget
from pzxsum.pathsum import Bit, PathSum, Term

class WorkingSum(WorkingPhase):
    factor: Scalar
    sqrt2_power: int
    is_zero: bool
    rng: random.Random | None
    def is_internal(self, variable: int) -> bool: ...
    def lone_phase(self, variable: int) -> Fraction: ...
    def terms_with(self, variable: int) -> tuple[Term, ...]: ...
    def cofactor(self, variable: int, limit: int = 4096) -> BooleanPolynomial | None: ...
    def substitute(self, variable: int, value: Bit) -> None: ...
    def drop(self, variable: int) -> None: ...
    def add_phase(self, phase: Fraction | float, *factors: Bit) -> None: ...
    def multiply(self, number: Number) -> None: ...
    def substitute_form(self, variable: int, form: Iterable[int]) -> None:
        """Put an affine form for the variable, in the phase and on the wires."""

    @property
    def output_count(self) -> int: ...
    @property
    def wires(self) -> list[Polynomial]:
        """A copy of the outputs, then the inputs. A wire's position is its place here."""

    def wire(self, position: int) -> Polynomial: ...
    def wire_length(self, position: int) -> int: ...
    def wires_with(self, variable: int) -> list[int]:
        """Their positions, in order."""

    def set_wires(
        self, outputs: Iterable[Iterable[Monomial]], inputs: Iterable[Iterable[Monomial]] = ()
    ) -> None: ...
    def set_wire(self, position: int, wire: Iterable[Monomial]) -> None: ...
    def name_wire(self, position: int) -> None:
        """Put a new variable on a wire, tied to the old polynomial by one more."""

    @property
    def has_changed(self) -> bool:
        """Since rules last looked at it."""

    def touch_every_variable(self) -> None:
        """Have the next rules look at the whole sum."""

    def census(self) -> Census: ...
    def become(self, other: WorkingSum) -> None:
        """Take the other's variables and value, multiplying out as this sum's `expansion` says."""

    def frozen(self) -> PathSum: ...

def thaw(ps: PathSum, expansion: Expansion = ..., budget: Budget = ...) -> WorkingSum:
    """A working copy of a sum."""

def load_sum(ps: PathSum, work: WorkingSum) -> None:
    """Fill an empty working sum."""
