"""Seconds on one core for each unit of a sweep's work. See benchmarks/calibration/sweep.py."""

CACHED_RANK = 20  # Up to which a vector stays in the last-level cache.

TASK = 1e-4  # Half of it is for handing the task to a thread.
STEP = 1e-7
CACHED_ENTRY = 4e-10
UNCACHED_ENTRY = 5e-10
UNCACHED_BIT = 2e-11  # For each entry, and each bit of rank beyond the cache.
FRESH_ENTRY = 2e-9  # The first touch of memory that the system has yet to hand over.
ROW_STEP = 5e-8
TABLE_ENTRY = 1.5e-8  # The Walsh transform after a sweep, and reading its result.

EXACT_STEP = 2e-5
EXACT_ENTRY = 1e-7
EXACT_BIT = 2.5e-10  # For each entry.

SEARCH_SETUP = 2e-6  # For each node.
SEARCH_PLACE = 3e-9
SLICE_PAIR = 1.5e-7  # Choosing one slice, for each pair of nodes.
