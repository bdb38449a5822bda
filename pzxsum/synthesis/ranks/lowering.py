"""One try at fewer columns for a front, by a way that is drawn at random."""

import random
from dataclasses import dataclass

from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.ranks.cubic import Product, columns_of, products_of
from pzxsum.synthesis.ranks.flips_kernel import Walk
from pzxsum.synthesis.ranks.multipliers import Multiplier, as_multiplier
from pzxsum.synthesis.ranks.todd_kernel import Table

_ALL = 1 << 30
_MANY_COLUMNS = 500  # Beyond so many, a look at every move takes too long.
_FEW_COLUMNS = 4
_FEW_PRODUCTS, _MANY_PRODUCTS = 4, 1024
_FLIPS_PER_PRODUCT = 2000
_FLIP_PATIENCE = (1000, 10_000, 50_000)
_KICK_SHARE = 0.5
_MAX_REMEMBERED = 256
# Estimates, in seconds.
_KERNEL_UNIT = 2e-9
_PER_COLUMN = 4e-6
_PER_FORM = 1e-4


@dataclass
class _Cubic:
    """A sum of CCZ gates, with the search for few products that goes on whenever it comes up."""

    walk: Walk
    multiplier: Multiplier | None


class Lowering:
    def __init__(self, rng: random.Random, allowance: Allowance) -> None:
        self.rng, self.allowance = rng, allowance
        self._cubics: dict[tuple[Product, ...], _Cubic] = {}
        self.drift = 0
        self._tries, self._is_shared_first = _ALL, True

    def draw(self) -> None:
        """Taking the best move is best on average, but the best of many tries often comes another way."""
        self._tries, self._is_shared_first = self.rng.choice((1, 8, _ALL, _ALL)), self.rng.random() < 0.5

    def __call__(self, columns: list[int], rank: int) -> list[int] | None:
        """Fewer columns; or, while `drift` is set, perhaps as many others, which may suit the next front better."""
        self.allowance.spend(_PER_COLUMN * len(columns))
        if len(set(columns)) == len(columns) and (len(columns) <= max(rank, _FEW_COLUMNS)):
            return None
        best = self._descended(self._anew(columns) or columns, rank)
        if len(best) >= len(columns) and self._cubics:
            best = min(self._descended(columns, rank), best, key=len) if self.rng.random() < 0.25 else best
        return best if len(best) < len(columns) + bool(self.drift) else None

    def _move(self, table: Table, tries: int, least_gain: int = 1, shared_only: bool = False) -> int | None:
        if self.allowance.is_over:
            return None
        before, gain = table.work, table.move(tries, least_gain, shared_only)
        self.allowance.spend(_KERNEL_UNIT * (table.work - before))
        return gain

    def _descend(self, table: Table) -> None:
        is_long = len(table) > _MANY_COLUMNS
        is_shared_first, tries = self._is_shared_first or is_long, 1 if is_long else self._tries
        while (is_shared_first and self._move(table, self._tries, shared_only=True)) or self._move(
            table, tries
        ):
            pass

    def _descended(self, columns: list[int], rank: int) -> list[int]:
        table = Table(columns, rank, self.rng.getrandbits(64), self.allowance.budget)
        self._descend(table)
        best = table.listed()
        for _ in range(self.drift):
            if self.allowance.is_over:
                break
            if len(best) > _FEW_COLUMNS and self.rng.random() < _KICK_SHARE:
                table = Table(best + self._nest(best), rank, self.rng.getrandbits(64), self.allowance.budget)
                self._descend(table)
            elif self._move(table, 1, self.rng.choice((0, 0, 0, -1))):
                self._descend(table)
            best = min(table.listed(), best, key=len)
        return best

    def _nest(self, columns: list[int]) -> list[int]:
        """The 16 points of an affine space through five columns. Their signature is 0, so they may be added."""
        origin, *corners = self.rng.sample([*columns, 0], 5)
        points = [origin]
        for corner in corners:
            points += [point ^ corner ^ origin for point in points]
        return points

    def _anew(self, columns: list[int]) -> list[int] | None:
        """For a sum of CCZ gates: seven columns for each of few products, where that is likely to end lower."""
        products = None if self.allowance.is_over else products_of(columns)
        if products is None or not _FEW_PRODUCTS <= len(products) <= _MANY_PRODUCTS:
            return None
        self.allowance.spend(_PER_FORM * len(products))
        if (cubic := self._cubics.get(key := tuple(products))) is None:
            cubic = _Cubic(Walk(products, self.rng.getrandbits(64)), as_multiplier(products, self.rng))
            if len(self._cubics) < _MAX_REMEMBERED:
                self._cubics[key] = cubic
        walk = cubic.walk
        if cubic.multiplier and (len(walk.best) == len(products) or self.rng.random() < 0.5):
            walk = Walk(cubic.multiplier.other_products(self.rng) or products, self.rng.getrandbits(64))
        flips = int(_FLIPS_PER_PRODUCT * len(walk.best) * self.rng.random() ** 2)
        work = walk.run(flips, self.rng.choice(_FLIP_PATIENCE), self.allowance.budget)
        self.allowance.spend(_KERNEL_UNIT * work)
        cubic.walk = min(walk, cubic.walk, key=lambda each: len(each.best))
        products = cubic.walk.best if self.rng.random() < 0.7 else cubic.walk.products()
        # No product ends up with fewer than four columns.
        return columns_of(products) if 4 * len(products) < len(columns) else None
