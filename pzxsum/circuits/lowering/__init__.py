"""PyZX circuits to programs."""
