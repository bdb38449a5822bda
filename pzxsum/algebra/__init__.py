"""Scalars, angles and polynomials. Nothing here knows of PyZX."""
