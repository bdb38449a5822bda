"""Seconds on one core for a state vector's work. `benchmarks/calibration/state_vector.py` measures them."""

SETUP = 5e-5
GATE = 1.4e-7
GATE_ENTRY = 1.3e-10
FRESH_ENTRY = 4e-9  # The first touch of memory that the system has yet to hand over.
