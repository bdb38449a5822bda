"""Contraction along one order of the variables, at a cost set by the rank of its cuts."""
