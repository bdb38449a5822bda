"""The arithmetic behind `Scalar`: roots of unity, approximations, error bounds and text."""
