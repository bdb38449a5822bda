"""The value of a closed sum: the planner, and a folder for each evaluator."""
