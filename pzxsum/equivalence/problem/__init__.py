"""What every method works on: the two sources, their miter, what counts as equivalent, and the effort allowed."""
