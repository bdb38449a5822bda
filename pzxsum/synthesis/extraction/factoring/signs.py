"""The diagonal gate (-1)^f for a Boolean polynomial f, as a whole instead of term by term."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator

from pyzx.circuit.gates import HAD, Gate

from pzxsum.algebra.bit_masks import members
from pzxsum.circuits.gate_synthesis import SMALL_FLIPS, phase_on_ones
from pzxsum.circuits.gates import GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.synthesis.extraction.factoring.gathering import gather
from pzxsum.synthesis.extraction.factoring.polynomials import Flip, Polynomials
from pzxsum.synthesis.extraction.quota import Quota


def _sign(qubits: Collection[int]) -> list[Gate]:
    return phase_on_ones(sorted(qubits), 1) if len(qubits) <= 3 else [MultiControlledPhase(sorted(qubits))]


def _undone(gates: list[Gate]) -> list[Gate]:
    return [gate.copy() for gate in reversed(gates)]


def _by_linear_factor(monomials: Iterable[int]) -> dict[int, list[int]]:
    """The polynomial as a sum of parities times cofactors, in which u·a + u·b is the one term (a + b)·u."""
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
    counts = Counter(x for monomial in left for x in members(monomial))
    for monomial in sorted(left):
        bit = 1 << max(members(monomial), key=counts.__getitem__)
        groups[bit].append(monomial ^ bit)
    return groups


def _fewest_products(monomials: Iterable[int]) -> Iterator[tuple[int, int]]:
    """A quadratic form as half its rank in products of two parities, by ab + aA + bB = (a + B)(b + A) + AB.

    The last pairs may be a variable twice, which stands for the variable itself.
    """
    partners, squares = defaultdict[int, int](int), 0
    for monomial in monomials:
        for x in members(monomial):
            partners[x] ^= monomial ^ 1 << x
    while live := [x for x in sorted(partners) if partners[x]]:
        a = min(live, key=lambda x: partners[x].bit_count())
        b = min(members(partners[a]), key=lambda x: partners[x].bit_count())
        left, right = partners[b], partners[a]
        yield left, right
        squares ^= left & right
        for one, other in ((left, right), (right, left)):
            for x in members(one):
                partners[x] ^= other
    yield from ((1 << x, 1 << x) for x in members(squares))


def _controlled_sign(control: int, cofactor: list[int]) -> list[Gate]:
    gates = [gate for rest in cofactor if rest.bit_count() != 2 for gate in _sign([control, *members(rest)])]
    for left, right in _fewest_products(rest for rest in cofactor if rest.bit_count() == 2):
        gathering, wires = gather([left] if left == right else [left, right])
        gates += [*gathering, *_sign([control, *wires]), *_undone(gathering)]
    return gates


def _term_by_term(monomials: Collection[int]) -> list[Gate]:
    gates = [gate for m in sorted(monomials) if 0 < m.bit_count() < 3 for gate in _sign(list(members(m)))]
    for parity, cofactor in _by_linear_factor(m for m in monomials if m.bit_count() >= 3).items():
        gathering, (control,) = gather([parity])
        gates += [*gathering, *_controlled_sign(control, cofactor), *_undone(gathering)]
    return gates


def _flip(flip: Flip) -> Gate:
    controls = list(members(flip.controls))
    if len(controls) < len(SMALL_FLIPS):
        return SMALL_FLIPS[len(controls)](*controls, flip.target)
    return MultiControlledX(controls, flip.target)


def sign_gates(monomials: Collection[int], qubits: int, quota: Quota) -> list[Gate]:
    """Gates for (-1)^f, where each monomial of f is a mask of qubits, and none is the constant."""
    if len(monomials) < 2:
        return _term_by_term(monomials)
    f = Polynomials(dict.fromkeys(monomials, 1), 0, quota)
    flips = list(map(_flip, f.factor(sorted(f.holding), 2, qubits)))
    constant = [GlobalPhase(1)] if 0 in f.table else []
    return [*flips, *_term_by_term(f.table), *constant, *_undone(flips)]


def _layers(flips: Iterable[Flip]) -> Iterator[set[Flip]]:
    """Runs of flips in which no target is a control. A CNOT or X gate is a run by itself."""
    layer, targets, controls = set[Flip](), 0, 0
    for flip in flips:
        if not flip.cost or flip.controls & targets or controls >> flip.target & 1:
            yield layer
            layer, targets, controls = set(), 0, 0
        if flip.cost:
            layer ^= {flip}
            targets, controls = targets | 1 << flip.target, controls | flip.controls
        else:
            yield {flip}
    yield layer


def flip_gates(flips: Iterable[Flip], qubits: int, quota: Quota) -> list[Gate]:
    """Gates for the flips. Between Hadamard gates on their targets, a run of them is one sign."""
    gates: list[Gate] = []
    for layer in _layers(flips):
        if len(layer) < 2:
            gates += map(_flip, layer)
        else:
            hadamards: list[Gate] = [HAD(target) for target in sorted({flip.target for flip in layer})]
            sign = sign_gates([flip.controls | 1 << flip.target for flip in layer], qubits, quota)
            gates += [*hadamards, *sign, *_undone(hadamards)]
    return gates
