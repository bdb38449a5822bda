"""Seconds on one core for each unit of work. `benchmarks/calibration/enumeration.py` has their cases."""

TABLE_SETUP = 2e-5
TABLE_PATH = 6e-9
TABLE_FLOAT_PATH = 5e-8
TABLE_PRODUCT = 1.7e-9  # For each path.
TABLE_DISTINCT_PHASE = 3e-6

SLICED_SETUP = 1.5e-5
SLICED_MONOMIAL = 1.2e-7  # Filling the tables.
SLICED_PATH = 1.3e-11
SLICED_PASS = 4e-12  # For each path, and each further table or product.
SORTED_SHARE = 0.5  # Of those two, where one plane of three need not be kept.
SLICED_VISIT = 1e-9  # For each block, and each group of monomials that may have changed.
