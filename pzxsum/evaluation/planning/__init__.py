"""Choosing how to evaluate a sum."""
