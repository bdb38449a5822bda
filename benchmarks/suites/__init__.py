"""The suites. Each has a function that measures, and one that makes a report of the saved results."""
