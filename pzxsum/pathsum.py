"""The path sum itself."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from pzxsum.algebra import boolean, sum_text
from pzxsum.algebra.angles import PI, is_exact_phase, read_phase, to_angle, to_phase
from pzxsum.algebra.boolean import Polynomial
from pzxsum.algebra.expression import MOST_VARIABLES, BooleanPolynomial, as_polynomial
from pzxsum.algebra.phase import PhasePolynomial
from pzxsum.algebra.scalar import Number, Scalar, from_polar, inexact
from pzxsum.algebra.working_phase import WorkingPhase
from pzxsum.arguments import checked_list, checked_whole, is_whole, refusal
from pzxsum.errors import InputError
from pzxsum.origins import Adjoint, Remembering, Sequel, Stack, has_origin, origin_of, remember

Bit: TypeAlias = BooleanPolynomial | int
_SHOWN_ENTRIES = 12
_LATEX_LINE_CHARACTERS = 500


class Term(NamedTuple):
    """The factor e^{iπ·phase} on the paths where all of `factors` are 1."""

    phase: Fraction
    factors: tuple[BooleanPolynomial, ...]


@dataclass(frozen=True, init=False, repr=False, slots=True)
class PathSum(Remembering):
    """An immutable sum `scalar · Σ_variables (-1)^sign · e^{iπ·Σ phase·[polynomial]} |outputs⟩⟨inputs|`.

    Args:
        variables: The bits to sum over, from `pzxsum.variables`.
        sign: A Boolean polynomial.
        phases: Maps a polynomial, or a tuple of them for their product, to its phase in units of π.
        outputs, inputs: A polynomial, 0 or 1 for each wire. Wire 0 is the most significant bit.
        scalar: A number. Floats make the sum inexact; see `Scalar`.

    `==` compares how two sums are written. To compare their values use `verify`.

    >>> from pzxsum import variables
    >>> x, y = variables(2)
    >>> print(PathSum([x, y], sign=x * y, phases={x + y: Fraction(1, 4)}, outputs=[y], inputs=[x]))
    Σ_{x0,x1} (-1)^(x0·x1) e^(iπ(1/4·[x0 + x1])) |x1⟩⟨x0|
    """

    scalar: Scalar
    variables: tuple[int, ...]
    phase: PhasePolynomial
    outputs: tuple[BooleanPolynomial, ...]
    inputs: tuple[BooleanPolynomial, ...]

    def __init__(
        self,
        variables: Iterable[Bit] = (),
        *,
        sign: Bit = 0,
        phases: Mapping[BooleanPolynomial | tuple[BooleanPolynomial, ...], Fraction | float] | None = None,
        outputs: Iterable[Bit] = (),
        inputs: Iterable[Bit] = (),
        scalar: Number = 1,
    ) -> None:
        work, factor = WorkingPhase(), Scalar(scalar)
        listed = checked_list("variables", variables, "a list from pzxsum.variables()")
        for name in sorted(map(variable_number, listed)):
            if name in work:
                raise InputError(f"x{name} is listed twice among the variables. List each once.")
            work.declare(name)
        work.add_terms(dict.fromkeys(_declared(sign, work), PI))
        if phases is not None and not isinstance(phases, Mapping):
            raise refusal("phases", phases, "a mapping such as {x * y: Fraction(1, 4)}")
        for key, value in (phases or {}).items():
            phase = read_phase(value)
            factor = factor if is_exact_phase(phase) else inexact(factor)
            factors = key if isinstance(key, tuple) else (key,)
            work.add_polynomials([_declared(f, work) for f in factors], to_angle(phase))
        kets, bras = (
            [_declared(wire, work) for wire in checked_list(name, side, "a polynomial, 0 or 1 for each wire")]
            for name, side in (("outputs", outputs), ("inputs", inputs))
        )
        _fill(
            self,
            factor * from_polar(0, work.constant),
            work.variable_names(),
            work.frozen_phase(),
            kets,
            bras,
        )

    @staticmethod
    def identity(wires: int) -> PathSum:
        """The identity on so many wires."""
        bits = [boolean.variable(x) for x in range(_wire_count(wires))]
        return assemble(Scalar(1), range(wires), PhasePolynomial(), bits, bits)

    @staticmethod
    def zero(outputs: int = 0, inputs: int = 0) -> PathSum:
        """The zero map with so many wires."""
        return PathSum(scalar=0, outputs=[0] * _wire_count(outputs), inputs=[0] * _wire_count(inputs))

    @staticmethod
    def h() -> PathSum:
        """The Hadamard gate."""
        x, y = (BooleanPolynomial(boolean.variable(name)) for name in range(2))
        return PathSum([x, y], sign=x * y, outputs=[y], inputs=[x], scalar=from_polar(-1))

    @staticmethod
    def x(controls: int = 0) -> PathSum:
        """X on the last wire, controlled by all the others."""
        *bits, target = PathSum.identity(_wire_count(controls) + 1).inputs
        flipped = target + BooleanPolynomial({frozenset(range(controls))})
        return PathSum(range(controls + 1), outputs=[*bits, flipped], inputs=[*bits, target])

    @staticmethod
    def z(controls: int = 0, *, phase: Fraction | float = 1) -> PathSum:
        """Z with any number of controls; with `phase`, e^{iπ·phase} in place of -1."""
        bits = PathSum.identity(_wire_count(controls) + 1).inputs
        return PathSum(bits, phases={bits: phase}, outputs=bits, inputs=bits)

    @staticmethod
    def swap() -> PathSum:
        """The exchange of two wires."""
        bits = PathSum.identity(2).inputs
        return PathSum(bits, outputs=bits[::-1], inputs=bits)

    @property
    def terms(self) -> tuple[Term, ...]:
        """The terms of the phase."""
        return tuple(
            Term(
                to_phase(angle),
                tuple(BooleanPolynomial(boolean.from_affine(f)) for f in sorted(factors, key=max)),
            )
            for factors, angle in self.phase.terms()
        )

    @property
    def non_clifford_count(self) -> int:
        """The terms of the phase that are not Clifford gates, and the products in the outputs and inputs.

        A product counts once on each side, however many wires hold it, since CNOT gates can copy it.

        >>> PathSum.z(2).non_clifford_count, PathSum.x(2).non_clifford_count, PathSum.x(1).non_clifford_count
        (1, 1, 0)
        """
        sides = ({m for wire in side for m in wire if len(m) > 1} for side in (self.outputs, self.inputs))
        return self.phase.non_clifford_count() + sum(map(len, sides))

    def __matmul__(self, other: PathSum) -> PathSum:
        """This sum after `other`."""
        if not isinstance(other, PathSum):
            return NotImplemented
        if len(self.inputs) != len(other.outputs):
            raise InputError(
                f"Cannot compose a sum with {len(self.inputs)} inputs after one with {len(other.outputs)} "
                "outputs. Pad the narrower one with .tensor(PathSum.identity(n))."
            )
        work, outputs, inputs = _side_by_side(other, self)
        for made, taken in zip(other.outputs, inputs, strict=True):
            link = {work.new_variable()}
            work.add_terms({monomial | link: PI for monomial in made ^ taken})
        scalar = self.scalar * other.scalar * from_polar(-2 * len(inputs))
        ps = from_phase(work, scalar, outputs, other.inputs)
        return _made_of(ps, Sequel(origin_of(other), origin_of(self)), self, other)

    def tensor(self, other: PathSum) -> PathSum:
        """This sum on the first wires, and `other` on the rest."""
        work, outputs, inputs = _side_by_side(self, require_sum(other))
        ps = from_phase(work, self.scalar * other.scalar, [*self.outputs, *outputs], [*self.inputs, *inputs])
        return _made_of(ps, Stack(origin_of(self), origin_of(other), len(self.inputs)), self, other)

    def adjoint(self) -> PathSum:
        """The conjugate transpose."""
        ps = from_phase(_loaded(self, sign=-1), self.scalar.conjugate(), self.inputs, self.outputs)
        return _made_of(ps, Adjoint(origin_of(self)), self)

    def change_variable(self, variable: Bit, value: Bit) -> PathSum:
        """The same map with `value` put for `variable`. The value is the variable plus others and 0 or 1.

        >>> x, y = PathSum.identity(2).inputs
        >>> print(PathSum.identity(2).change_variable(x, x + y + 1))
        Σ_{x0,x1} |x0 + x1 + 1, x1⟩⟨x0 + x1 + 1, x1|
        """
        name, work = variable_number(variable), _loaded(self)
        polynomial = _declared(value, work)
        form = boolean.to_affine(polynomial)
        if form is None or name not in form:
            raise InputError(
                f"x{name} ← {polynomial} is not an invertible affine change. "
                f"Give x{name} plus a sum of other variables and 0 or 1."
            )
        work.substitute_affine(name, form)
        outputs, inputs = (
            [boolean.substitute(wire, name, polynomial) for wire in side]
            for side in (self.outputs, self.inputs)
        )
        return from_phase(work, self.scalar, outputs, inputs)

    def basis_state(self) -> str | None:
        """The bits of the ket, if this is a non-zero state with no variable left; else None."""
        if self.inputs or self.variables or not self.scalar:
            return None
        return "".join("1" if wire else "0" for wire in self.outputs)

    def _text(self, notation: sum_text.Notation, limit: int | None) -> str:
        return sum_text.sum_text(
            self.scalar, self.variables, self.phase, self.outputs, self.inputs, notation, limit
        )

    def to_latex(self, *, limit: int | None = None) -> str:
        """The sum as LaTeX mathematics, without dollar signs. `limit` shortens each list to so many entries."""
        return self._text(sum_text.LATEX, None if limit is None else checked_whole("limit", limit))

    def __str__(self) -> str:
        return self._text(sum_text.PLAIN, None)

    def __repr__(self) -> str:
        return f"<PathSum {self._text(sum_text.PLAIN, _SHOWN_ENTRIES)}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {fitted_latex(self)}$"


def fitted_latex(ps: PathSum) -> str:
    """As many entries as fit the width of a notebook, because MathJax does not break lines."""
    for limit in (_SHOWN_ENTRIES, 8, 5, 3):
        if len(text := ps.to_latex(limit=limit)) <= _LATEX_LINE_CHARACTERS:
            break
    return text


def _fill(
    ps: PathSum,
    scalar: Scalar,
    variables: Iterable[int],
    phase: PhasePolynomial,
    outputs: Iterable[Polynomial],
    inputs: Iterable[Polynomial],
) -> PathSum:
    object.__setattr__(ps, "scalar", scalar)
    object.__setattr__(ps, "variables", tuple(sorted(variables)))
    object.__setattr__(ps, "phase", phase)
    object.__setattr__(ps, "outputs", tuple(map(BooleanPolynomial, outputs)))
    object.__setattr__(ps, "inputs", tuple(map(BooleanPolynomial, inputs)))
    return ps


def assemble(
    scalar: Scalar,
    variables: Iterable[int],
    phase: PhasePolynomial,
    outputs: Iterable[Polynomial] = (),
    inputs: Iterable[Polynomial] = (),
) -> PathSum:
    """A sum from parts that are known to fit together."""
    return _fill(object.__new__(PathSum), scalar, variables, phase, outputs, inputs)


def from_phase(
    work: WorkingPhase, scalar: Scalar, outputs: Iterable[Polynomial] = (), inputs: Iterable[Polynomial] = ()
) -> PathSum:
    """The sum over all variables of a working phase, whose constant goes into the scalar."""
    return assemble(
        scalar * from_polar(0, work.constant), work.variable_names(), work.frozen_phase(), outputs, inputs
    )


def _made_of(ps: PathSum, origin: object, *parts: PathSum) -> PathSum:
    """Parts that remember nothing are all there in the sum, and one that is not square has no gates."""
    if any(map(has_origin, parts)) and all(len(part.inputs) == len(part.outputs) for part in parts):
        remember(ps, origin)
    return ps


def _loaded(ps: PathSum, sign: int = 1) -> WorkingPhase:
    work = WorkingPhase()
    for x in ps.variables:
        work.declare(x)
    work.load(ps.phase, sign=sign)
    return work


def _side_by_side(kept: PathSum, moved: PathSum) -> tuple[WorkingPhase, list[Polynomial], list[Polynomial]]:
    """Both phases in one, and the outputs and inputs of `moved` under its new names."""
    work = _loaded(kept)
    names = {x: work.new_variable() for x in moved.variables}
    work.load(moved.phase, names)
    outputs, inputs = (
        [boolean.renamed(wire, names) for wire in side] for side in (moved.outputs, moved.inputs)
    )
    return work, outputs, inputs


def variable_number(value: Bit) -> int:
    if not isinstance(value, BooleanPolynomial) and is_whole(value) and value >= 0:
        return int(value)
    if isinstance(value, BooleanPolynomial) and len(value) == 1 and len(value.variables) == 1:
        return value.variables[0]
    raise InputError(f"{value!r} is not a variable. Give one from pzxsum.variables(), or its number.")


def _declared(value: Bit, names: Container[int]) -> BooleanPolynomial:
    polynomial = as_polynomial(value)
    for name in polynomial.variables:
        if name not in names:
            raise InputError(
                f"x{name} occurs in {polynomial} but is not summed over. Add it to the variables."
            )
    return polynomial


def _wire_count(count: int) -> int:
    return checked_whole("The number of wires", count, most=MOST_VARIABLES)


def require_sum(value: object) -> PathSum:
    if not isinstance(value, PathSum):
        raise InputError(
            f"Expected a PathSum, got a {type(value).__name__}. Convert it with from_circuit() or from_graph()."
        )
    return value


def checked_bits(bits: object, role: str, length: int | None = None, alphabet: Sequence[str] = "01+-") -> str:
    """A string that gives one character of the alphabet to each wire, or an error that names `role`."""
    allowed = " ".join(alphabet)
    if not isinstance(bits, str):
        raise InputError(
            f"The {role} is {bits!r}, not a string. Give one character of {allowed} for each wire."
        )
    for position, character in enumerate(bits):
        if character not in alphabet:
            raise InputError(f"The {role} has {character!r} at position {position}. Use only {allowed}.")
    if length is not None and len(bits) != length:
        raise InputError(
            f"The {role} has {len(bits)} characters, but needs {length}. Give one for each wire."
        )
    return bits


def ket(bits: str) -> PathSum:
    """The normalised product state with one character of `0 1 + -` for each qubit.

    >>> print(ket("1-"))
    1/√2 · Σ_{x0} (-1)^(x0) |1, x0⟩
    """
    work, wires = WorkingPhase(), []
    for character in checked_bits(bits, "state"):
        if character in "01":
            wires.append(boolean.TRUE if character == "1" else boolean.FALSE)
        else:
            name = work.new_variable()
            work.add_linear(name, PI if character == "-" else 0)
            wires.append(boolean.variable(name))
    return from_phase(work, from_polar(-work.variable_count), wires)


def bra(bits: str) -> PathSum:
    """The adjoint of `ket(bits)`.

    >>> print(bra("01"))
    ⟨0, 1|
    """
    return ket(bits).adjoint()
