"""Holds a second build of each kernel, for processors with AVX2."""
