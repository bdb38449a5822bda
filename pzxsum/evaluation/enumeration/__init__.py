"""Evaluation by visiting every path."""
