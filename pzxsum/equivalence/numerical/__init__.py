"""Methods in floating point, each with a bound on its error."""
