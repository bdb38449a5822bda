"""Clifford elimination on bit matrices."""
