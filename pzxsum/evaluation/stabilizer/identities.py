"""T gates on bits of even weight, as sums of Clifford functions.

On such bits y, ω^{|y|} is a sum of two Clifford functions for four bits, and of three for six. Gates whose parities
add up to a constant have even weight already. Any others get their sum as one more bit, at the price of one new
gate, a T† on that bit. So five T gates become three summands with one each.
"""

from typing import NamedTuple


class CatSummand(NamedTuple):
    """√2^sqrt2_power · ω^eighths · i^{turns_each·|y| + turns_first·y₀}, or 0 if bits must agree and do not."""

    sqrt2_power: int
    eighths: int
    turns_each: int = 0
    turns_first: int = 0
    must_agree: bool = False


CAT_SUMMANDS = {
    4: (CatSummand(1, 7, turns_first=3, must_agree=True), CatSummand(0, 2)),
    6: (CatSummand(2, 0, turns_first=3, must_agree=True), CatSummand(-1, 5, turns_each=1), CatSummand(-1, 3)),
}
