"""The rewrite rules, the loop that applies them, traces and simple equivalence."""
