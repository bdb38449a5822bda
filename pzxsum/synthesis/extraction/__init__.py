"""Sums back to circuits. `circuits.py` is the way in; `synthesis.py` finds gates from the sum alone."""
