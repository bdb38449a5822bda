"""Seconds on one core for each unit of a tree's work. `benchmarks/calibration/trees.py` measures them."""

import numpy as np

SLICE = 8e-5
STEP = 1e-7
OPERATION = 2e-10
CACHED_ENTRY, UNCACHED_ENTRY = 2e-9, 3.5e-9  # Writing an entry of a result, and reading it again.
FRESH_ENTRY = 6e-9  # The first touch of memory that the system has yet to hand over.

TRACKED_STEP = 7e-5
TRACKED_OPERATION = 8e-10
TRACKED_ENTRY = 2.4e-8
PRECISE_STEP = 5e-5
PRECISE_OPERATION = 3e-7  # In integers of a few words.

NETWORK_TERM = 2e-6
GREEDY_TENSOR = 8e-7
ROTATION, ROTATION_WORD = 1.4e-8, 1.8e-9

_CACHED_RANK = 19
# By the number of indices.
SIZES = np.ldexp(1.0, np.minimum(np.arange(1001), 900))
ENTRY_PRICES = SIZES * np.where(np.arange(len(SIZES)) <= _CACHED_RANK, CACHED_ENTRY, UNCACHED_ENTRY)
