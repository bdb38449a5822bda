"""Angles, sets and polynomials as compiled code holds them. Each .pxd file explains its data."""
