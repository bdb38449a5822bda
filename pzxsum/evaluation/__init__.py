"""The value of a residual sum: planning, enumeration, decomposition and contraction."""
