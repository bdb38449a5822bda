"""Proving two sources equivalent, or showing where they differ."""

from pzxsum.equivalence.verdict import Verdict
from pzxsum.equivalence.verification import verify

__all__ = ["Verdict", "verify"]
