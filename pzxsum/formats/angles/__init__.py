"""Angles as files write them: numbers, symbols and expressions, and the phases that they come to."""
