"""Evaluation by writing a sum as a few simpler ones, down to Clifford sums."""
