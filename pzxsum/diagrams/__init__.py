"""ZX diagrams to and from sums."""
