"""PyZX's diagram JSON."""
