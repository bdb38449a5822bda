"""Our gates, and the way from a PyZX circuit through a `Program` to a sum."""
