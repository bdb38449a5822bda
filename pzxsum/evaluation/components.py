"""Splitting a sum into parts that share no variable, so that their values multiply."""

from collections.abc import Iterable, Sequence, Set

from pzxsum.algebra.angles import Angle
from pzxsum.algebra.boolean import UNIT
from pzxsum.algebra.phase import PhasePolynomial, Product, Terms, support
from pzxsum.algebra.scalar import Scalar
from pzxsum.algebra.working_phase import WorkingPhase
from pzxsum.pathsum import PathSum, assemble, from_phase


def connected_groups(ps: PathSum, cut: Set[int] = UNIT) -> list[list[int]]:
    """The variables, grouped by the terms that link them. Those in `cut` link nothing and are left out."""
    links: dict[int, list[frozenset[int]]] = {}
    for variables in (*ps.phase.monomials, *map(support, ps.phase.products)):
        for x in variables:
            links.setdefault(x, []).append(variables)
    unseen, groups = set(ps.variables) - cut, []
    for first in ps.variables:
        if first in unseen:
            unseen.remove(first)
            group = [first]
            for x in group:
                for linked in (ps.phase.edges.get(x, UNIT), *links.get(x, ())):
                    found = unseen & linked
                    unseen -= found
                    group += found
            groups.append(group)
    return groups


def split(ps: PathSum, cut: Set[int] = UNIT) -> list[PathSum]:
    """The parts of a sum, each with scalar 1 and no wires.

    A part also lists the variables of `cut` that its terms hold. Terms on these alone are in no part.
    """
    groups = connected_groups(ps, cut)
    if len(groups) == 1 and not cut:
        return [assemble(Scalar(1), ps.variables, ps.phase)]
    home = {x: index for index, group in enumerate(groups) for x in group}
    monomials: list[Terms] = [{} for _ in groups]
    products: list[dict[Product, Angle]] = [{} for _ in groups]
    members = [set(group) for group in groups]

    def place(variables: Iterable[int]) -> int | None:
        index = next((home[x] for x in variables if x in home), None)
        if index is not None:
            members[index].update(variables)
        return index

    for monomial, angle in ps.phase.monomials.items():
        if (index := place(monomial)) is not None:
            monomials[index][monomial] = angle
    for product, angle in ps.phase.products.items():
        if (index := place(support(product))) is not None:
            products[index][product] = angle
    parts = []
    for index, group in enumerate(groups):
        linear = {x: ps.phase.linear[x] for x in group if x in ps.phase.linear}
        edges = {x: ps.phase.edges[x] for x in group if x in ps.phase.edges}
        outside = {y for others in edges.values() for y in others if y in cut} if cut else set()
        edges |= {y: ps.phase.edges[y].intersection(group) for y in outside}
        phase = PhasePolynomial(linear, edges, monomials[index], products[index])
        parts.append(assemble(Scalar(1), members[index] | outside, phase))
    return parts


def merge(parts: Sequence[PathSum]) -> PathSum:
    """The product of parts of one sum, which share only variables that were cut."""
    work = WorkingPhase()
    for x in sorted({x for part in parts for x in part.variables}):
        work.declare(x)
    for part in parts:
        work.load(part.phase)
    return from_phase(work, Scalar(1))
