"""Contraction of a tensor network along a tree."""
