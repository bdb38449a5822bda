"""Programs to sums."""
