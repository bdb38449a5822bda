"""Seconds on one core for each unit of work. `benchmarks/calibration/stabilizer.py` has their cases."""

DECOMPOSITION_SETUP = 3e-5  # The Python around each call of the kernel.
DECOMPOSITION_NODE_STEP = 4e-10
DECOMPOSITION_LEAF_STEP = 4.2e-10
PROBE_CALL = 3e-6
PROBE_TERM = 2e-6  # Writing a sum as masks, and one path down its tree.

# Choosing a branch in Python, and rewriting one summand.
BRANCH_NODE = 8e-5
BRANCH_VARIABLE = 4.5e-6
BRANCH_TERM = 2.2e-7
BRANCH_LEAF = 3e-4  # Planning and evaluating a tiny summand.
