"""Seconds on one core for each unit of a sweep's work. See benchmarks/calibration/sweep.py."""

TASK = 1e-4
STEP = 1e-7
NODE = 1e-6  # For its weight, in each task.
CACHED_ENTRY = 3e-10
UNCACHED_ENTRY = 4e-10
FRESH_ENTRY = 3e-9  # The first touch of memory that the system has yet to hand over.
ROW_STEP = 5e-8

EXACT_STEP = 2e-5
EXACT_ENTRY = 1.5e-7
EXACT_BIT = 5e-10  # For each entry.

SEARCH_SETUP = 2e-6  # For each node.
SEARCH_PLACE = 3e-9
