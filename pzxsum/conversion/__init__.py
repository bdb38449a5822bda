"""PyZX circuits and diagrams to and from path sums."""
