"""Passes that make a program shorter."""
