"""Fewer T gates for a diagonal gate, as the search for a lower rank of a symmetric tensor over F2."""
