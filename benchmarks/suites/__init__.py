"""One module for each suite: its cases, its tools, its tables and its targets."""
