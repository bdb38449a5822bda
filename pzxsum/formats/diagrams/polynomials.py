"""Symbolic phases as PyZX writes them. Its own parser takes other text in each release, and some of it wrongly."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from pyzx.symbolic import Poly, Term, VarRegistry, new_var

from pzxsum.formats.clock import timed

# The coefficient of each product of names, which are sorted and may repeat.
_Terms: TypeAlias = dict[tuple[str, ...], Fraction]

_TOKEN = re.compile(
    r"(?P<pi>π|\\pi|pi\b)|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?![.0-9]))"
    r"|(?P<name>[^\W\dπ][^\Wπ]*(?:\[[0-9]+\])?)|(?P<sign>\S)"
)
_END = ("sign", "")


def _product(left: _Terms, right: _Terms) -> _Terms:
    total: _Terms = defaultdict(Fraction)
    for names, coefficient in timed(left.items()):
        for others, factor in right.items():
            total[tuple(sorted(names + others))] += coefficient * factor
    return total


class _Parser:
    def __init__(self, text: str, number: Callable[[str], Fraction]) -> None:
        self._tokens = [_END, *reversed([(str(m.lastgroup), m[0]) for m in timed(_TOKEN.finditer(text))])]
        self._number = number

    def takes(self, *signs: str) -> bool:
        if is_next := self._tokens[-1][1] in signs:
            self._tokens.pop()
        return is_next

    def sum(self, closing: str) -> _Terms:
        total: _Terms = defaultdict(Fraction, self._term())
        while not self.takes(closing):
            if not (self.takes("+") or self._tokens[-1][1] == "-"):
                raise ValueError(f"{self._tokens[-1][1]!r} is out of place")
            for names, coefficient in self._term().items():
                total[names] += coefficient
        return total

    def _term(self) -> _Terms:
        total = self._factor()
        while True:
            if self.takes("/"):
                total = _product(total, {(): 1 / self._divisor()})
            elif self.takes("*", "⋅") or self._tokens[-1][0] != "sign" or self._tokens[-1][1] == "(":
                total = _product(total, self._factor())
            else:
                return total

    def _divisor(self) -> Fraction:
        before = list(self._tokens)
        divisor = self._factor()
        if any(kind in ("pi", "name") for kind, _ in before[len(self._tokens) :]):
            raise ValueError("a divisor must be a number")
        return divisor[()]

    def _factor(self) -> _Terms:
        if self.takes("-"):
            return _product({(): Fraction(-1)}, self._factor())
        base = self._base()
        power: _Terms = {(): Fraction(1)}
        for _ in range(int(self._tokens.pop()[1]) if self.takes("^") else 1):
            power = _product(power, base)
        return power

    def _base(self) -> _Terms:
        if self.takes("("):
            return self.sum(")")
        kind, text = self._tokens.pop()
        if kind == "sign":
            raise ValueError(f"{text!r} is out of place")
        return {(text,) if kind == "name" else (): self._number(text) if kind == "number" else Fraction(1)}


def read_polynomial(text: str, symbols: VarRegistry, number: Callable[[str], Fraction]) -> Fraction | Poly:
    """A phase in units of π, whether or not it shows the π. Malformed text is a ValueError.

    >>> read_polynomial("(a + 3π)/2 - 2a", VarRegistry(), Fraction)
    Poly(-3/2⋅a + 3/2)
    """
    total = Poly([])
    for names, coefficient in timed(_Parser(text, number).sum("").items()):
        powers = [
            (new_var(name, symbols.get_type(name, False), symbols), n) for name, n in Counter(names).items()
        ]
        factors = [(symbol, 1 if symbol.is_bool else n) for poly, n in powers for symbol in poly.free_vars()]
        # Only here, because PyZX adds Boolean terms mod 2, which is wrong before a division.
        total += Poly([(coefficient, Term(factors))])
    return total if total.free_vars() else sum((Fraction(c.real) for c, _ in total.terms), Fraction(0))
