"""Gates on a dense vector, which bounds the cost of a narrow, deep circuit."""
