"""The cost model: seconds on one core for each unit of work. `benchmarks/calibrate.py` measures them.

They are constants rather than measured at run time, so that the same input always gets the same plan.
"""

TABLE_SETUP = 1e-4
TABLE_PATH = 1.8e-8
TABLE_FLOAT_PATH = 5e-8
TABLE_PRODUCT_FACTOR = 2.5e-9  # For each path.
TABLE_DISTINCT_PHASE = 3e-6

KERNEL_SETUP = 1e-3
INNER_BITS = 14  # Variables whose paths are the bits of one table, which stays in the first-level cache.
SLICED_PATH = 8e-12
SLICED_PASS = 3e-12  # For each path, and each further table or factor.

DECOMPOSITION_NODE = 1e-6
DECOMPOSITION_LEAF_WORD = 4e-10  # For each term.
DECOMPOSITION_ROW = 1e-4  # In a batch, for the Python around each call.
BRANCH_LEAF = 1e-3
BRANCH_TERM = 4e-6  # Rewriting in Python between branches.

SWEEP_STEP = 4e-5
SWEEP_NUMPY_ENTRY = 1.5e-8
SWEEP_CACHED_ENTRY = 5e-10
SWEEP_UNCACHED_ENTRY = 1e-9
SWEEP_FRESH_ENTRY = 3e-8  # The first touch of memory that the system has yet to hand over.
SWEEP_EXACT_ENTRY = 1.5e-7
SWEEP_EXACT_BIT = 5e-10  # For each entry.
ORDER_SEARCH_WORD = 3e-9

TREE_STEP = 4e-5
TREE_OPERATION = 4e-10
TREE_ENTRY = 1.6e-8
PRECISE_STEP = 7e-5
PRECISE_OPERATION = 3e-7  # In integers of a few words.
TREE_SEARCH_SETUP = 4e-5  # For each tensor.
TREE_ANNEALING_WORD = 4e-9

STATE_VECTOR_ENTRY = 6e-10
REDUCTION_GATE = 1.5e-5
