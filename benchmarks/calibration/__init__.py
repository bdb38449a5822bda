"""For each evaluator, a module whose `cases()` yields the jobs and searches that `calibrate` times."""
