"""Sums back to circuits."""

from pzxsum.synthesis.circuits import to_circuit

__all__ = ["to_circuit"]
