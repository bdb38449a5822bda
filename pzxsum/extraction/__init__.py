"""Sums back to circuits."""

from pzxsum.extraction.circuits import to_circuit

__all__ = ["to_circuit"]
