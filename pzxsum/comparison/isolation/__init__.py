"""Running a task in a process of its own, where it is measured and can be stopped."""
