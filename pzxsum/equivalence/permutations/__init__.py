"""Equivalence up to the order of the outputs."""
