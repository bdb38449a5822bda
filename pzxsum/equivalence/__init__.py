"""Proving two sources equivalent, or showing where they differ.

Imports point down this list:

- verification: `verify` itself
- permutations/: the search for an order of the outputs
- decision, then unitaries and maps: the lists of methods for two circuits, and for any other pair
- symbolic/, witnesses/, numerical/: the methods
- problem/, verdict: what they are given, and what they return
"""

from pzxsum.equivalence.verdict import Verdict
from pzxsum.equivalence.verification import verify

__all__ = ["Verdict", "verify"]
