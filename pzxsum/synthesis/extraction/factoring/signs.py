"""The diagonal gate (-1)^f for a Boolean polynomial f, as a whole instead of term by term."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from pyzx.circuit.gates import HAD, Gate

from pzxsum.algebra.bit_masks import members
from pzxsum.circuits.gate_synthesis import SMALL_FLIPS, phase_on_ones
from pzxsum.circuits.gates import GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.synthesis.extraction.factoring.gathering import gather
from pzxsum.synthesis.extraction.factoring.polynomials import Flip, Polynomials, t_cost
from pzxsum.synthesis.extraction.quota import Quota

# Parities, each with the monomials that it multiplies; and each with products of parities.
_Groups: TypeAlias = list[tuple[int, list[int]]]
_Plan: TypeAlias = list[tuple[int, list[list[int]]]]


def _sign(qubits: Collection[int]) -> list[Gate]:
    return phase_on_ones(sorted(qubits), 1) if len(qubits) <= 3 else [MultiControlledPhase(sorted(qubits))]


def _undone(gates: list[Gate]) -> list[Gate]:
    return [gate.copy() for gate in reversed(gates)]


def _by_variable(monomials: Collection[int]) -> _Groups:
    """The polynomial as a sum of its most frequent variables times cofactors."""
    groups, counts = defaultdict[int, list[int]](list), Counter(x for m in monomials for x in members(m))
    for monomial in sorted(monomials):
        bit = 1 << max(members(monomial), key=counts.__getitem__)
        groups[bit].append(monomial ^ bit)
    return list(groups.items())


def _by_parity(monomials: Collection[int]) -> _Groups:
    """The same with parities, so that u·a + u·b is the one term (a + b)·u."""
    left, completions = set(monomials), defaultdict[int, int](int)
    for monomial in left:
        for x in members(monomial):
            completions[monomial ^ 1 << x] |= 1 << x
    groups = defaultdict[int, list[int]](list)
    for size in sorted({parity.bit_count() for parity in completions.values()} - {1}, reverse=True):
        for rest in sorted(rest for rest, parity in completions.items() if parity.bit_count() >= size):
            if (parity := completions[rest]).bit_count() >= size:
                groups[parity].append(rest)
                for monomial in (rest | 1 << x for x in members(parity)):
                    left.remove(monomial)
                    for y in members(monomial):
                        completions[monomial ^ 1 << y] ^= 1 << y
    return [*groups.items(), *_by_variable(left)]


def _fewest_products(monomials: Iterable[int]) -> Iterator[list[int]]:
    """A quadratic form as half its rank in products of two parities, by ab + aA + bB = (a + B)(b + A) + AB.

    Single variables make up for the linear terms that this brings.
    """
    partners, squares = defaultdict[int, int](int), 0
    for monomial in monomials:
        for x in members(monomial):
            partners[x] ^= monomial ^ 1 << x
    while live := [x for x in sorted(partners) if partners[x]]:
        a = min(live, key=lambda x: partners[x].bit_count())
        b = min(members(partners[a]), key=lambda x: partners[x].bit_count())
        left, right = partners[b], partners[a]
        yield [left, right]
        squares ^= left & right
        for one, other in ((left, right), (right, left)):
            for x in members(one):
                partners[x] ^= other
    yield from ([1 << x] for x in members(squares))


def _variables(monomial: int) -> list[int]:
    return [1 << x for x in members(monomial)]


def _with_least_rank(groups: _Groups) -> _Plan:
    plan = []
    for parity, cofactor in groups:
        pairs = _fewest_products(rest for rest in cofactor if rest.bit_count() == 2)
        plan.append((parity, [*(_variables(rest) for rest in cofactor if rest.bit_count() > 2), *pairs]))
    return plan


def _cost(plan: _Plan) -> tuple[int, int]:
    """The T gates after merging, where a CCZ gate has one on each parity of its three; then about the CNOT gates."""
    odd, wide, cnots = set[int](), 0, 0
    for a, products in plan:
        for factors in products:
            cnots += 2 * sum(map(int.bit_count, factors)) + 2
            if len(factors) == 2:
                b, c = factors
                odd ^= {a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c}
            else:
                wide += t_cost(len(factors) + 1)
    return len(odd) + wide, cnots


def _term_by_term(monomials: Collection[int]) -> list[Gate]:
    gates = [gate for m in sorted(monomials) if 0 < m.bit_count() < 3 for gate in _sign(list(members(m)))]
    products = [monomial for monomial in monomials if monomial.bit_count() >= 3]
    groups = _by_variable(products)
    as_written = [(bit, list(map(_variables, cofactor))) for bit, cofactor in groups]
    plans = (as_written, _with_least_rank(groups), _with_least_rank(_by_parity(products)))
    for parity, cofactor in min(plans, key=_cost):
        outer, (control,) = gather([parity])
        gates += outer
        for factors in cofactor:
            inner, wires = gather(factors)
            gates += [*inner, *_sign([control, *wires]), *_undone(inner)]
        gates += _undone(outer)
    return gates


def flip_gate(flip: Flip) -> Gate:
    controls = list(members(flip.controls))
    if len(controls) < len(SMALL_FLIPS):
        return SMALL_FLIPS[len(controls)](*controls, flip.target)
    return MultiControlledX(controls, flip.target)


def sign_gates(monomials: Collection[int], qubits: int, quota: Quota) -> list[Gate]:
    """Gates for (-1)^f, where each monomial of f is a mask of qubits, and none is the constant."""
    if len(monomials) < 2:
        return [gate for monomial in monomials for gate in _sign(list(members(monomial)))]
    f = Polynomials(dict.fromkeys(monomials, 1), 0, quota)
    flips = list(map(flip_gate, f.factor(sorted(f.holding), 2, qubits)))
    constant = [GlobalPhase(1)] if 0 in f.table else []
    return [*flips, *_term_by_term(f.table), *constant, *_undone(flips)]


def _runs(flips: Iterable[Flip]) -> Iterator[list[Flip]]:
    """Runs of flips in which no target is a control. A CNOT or X gate is a run by itself."""
    run, targets, controls = list[Flip](), 0, 0
    for flip in flips:
        if not flip.cost or flip.controls & targets or controls >> flip.target & 1:
            yield run
            run, targets, controls = [], 0, 0
        if flip.cost:
            run.append(flip)
            targets, controls = targets | 1 << flip.target, controls | flip.controls
        else:
            yield [flip]
    yield run


class Layer(NamedTuple):
    """Some flips, and gates for them."""

    flips: list[Flip]
    gates: list[Gate]


def flip_layers(flips: Iterable[Flip], qubits: int, quota: Quota) -> Iterator[Layer]:
    """Between Hadamard gates on their targets, a run of flips is one sign."""
    for run in _runs(flips):
        if len(odd := [flip for flip, count in Counter(run).items() if count % 2]) < 2:
            yield Layer(run, list(map(flip_gate, odd)))
        else:
            hadamards: list[Gate] = [HAD(target) for target in sorted({flip.target for flip in odd})]
            sign = sign_gates([flip.controls | 1 << flip.target for flip in odd], qubits, quota)
            yield Layer(run, [*hadamards, *sign, *_undone(hadamards)])
