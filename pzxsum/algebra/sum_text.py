"""The parts of a path sum as one line of plain text or LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

from pzxsum.algebra.angles import PI
from pzxsum.algebra.boolean import Polynomial, from_affine
from pzxsum.algebra.expression import monomial_order, polynomial_text
from pzxsum.algebra.numbers import scalar_text
from pzxsum.algebra.phase import PhasePolynomial
from pzxsum.algebra.scalar import Scalar, render, to_float


@dataclass(frozen=True)
class Notation:
    numbers: scalar_text.Style
    variable: str
    times: str
    scaled: str
    summation: str
    sign: str
    exponential: str
    ket: str
    bra: str
    omission: str


PLAIN = Notation(
    scalar_text.PLAIN, "x{}", "·", " · ", "Σ_{{{}}}", "(-1)^({})", "e^(iπ({}))", "|{}⟩", "⟨{}|", "… {} more"
)
LATEX = Notation(
    scalar_text.LATEX,
    "x_{{{}}}",
    " ",
    r" \, ",
    r"\sum_{{{}}}",
    "(-1)^{{{}}}",
    r"e^{{i\pi\left({}\right)}}",
    r"\left|{}\right\rangle",
    r"\left\langle {}\right|",
    r"\ldots\,\text{{{} more}}",
)
_SHORT_SCALAR_CHARACTERS = 200


def sum_text(
    scalar: Scalar,
    variables: Sequence[int],
    phase: PhasePolynomial,
    outputs: Sequence[Polynomial],
    inputs: Sequence[Polynomial],
    notation: Notation,
    limit: int | None,
) -> str:
    """With a `limit`, each list shows that many entries and says how many it leaves out."""

    def omitted(count: int) -> list[str]:
        return [notation.omission.format(count - limit)] if limit is not None and count > limit else []

    def polynomial(value: Polynomial) -> str:
        shown = sorted(value, key=monomial_order)[:limit]
        return " + ".join([polynomial_text(shown, notation.variable, notation.times), *omitted(len(value))])

    def wires(values: Sequence[Polynomial]) -> str:
        return ", ".join([*map(polynomial, values[:limit]), *omitted(len(values))])

    monomials = phase.all_monomials()
    terms = [([frozenset({m})], monomials[m]) for m in sorted(monomials, key=monomial_order)]
    for product in sorted(phase.products, key=lambda factors: sorted(map(sorted, factors))):
        terms.append(([from_affine(factor) for factor in sorted(product, key=max)], phase.products[product]))

    def product_text(factors: list[Polynomial], brackets: str) -> str:
        return notation.times.join(
            brackets.format(polynomial(f)) if len(f) > 1 else polynomial(f) for f in factors
        )

    signs = [factors for factors, angle in terms if angle == PI]
    sign_texts = [product_text(factors, "({})") for factors in signs[:limit]] + omitted(len(signs))
    rotations = [(factors, angle) for factors, angle in terms if angle != PI]
    rotation_texts = [
        scalar_text.phase_text(angle, notation.numbers, exact=scalar.is_exact)
        + notation.times
        + product_text(factors, "[{}]")
        for factors, angle in rotations[:limit]
    ] + omitted(len(rotations))

    parts = []
    if variables:
        names = [notation.variable.format(x) for x in variables[:limit]] + omitted(len(variables))
        parts.append(notation.summation.format(",".join(names)))
    if signs:
        parts.append(notation.sign.format(" + ".join(sign_texts)))
    if rotations:
        parts.append(notation.exponential.format(scalar_text.join_signed(rotation_texts)))
    if outputs or inputs:
        ket = notation.ket.format(wires(outputs)) if outputs else ""
        parts.append(ket + (notation.bra.format(wires(inputs)) if inputs else ""))
    elif len(parts) == 1:
        parts.append("1")
    number = render(scalar, notation.numbers)
    if limit is not None and len(number) > _SHORT_SCALAR_CHARACTERS:
        number = scalar_text.float_text(*to_float(scalar), notation.numbers)
    if not parts:
        return number
    return " ".join(parts) if number == "1" else number + notation.scaled + " ".join(parts)
