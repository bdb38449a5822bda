"""Rows as tables, plots, JSON and CSV."""
