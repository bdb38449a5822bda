"""How it is measured: each run of each tool in a new process, within caps, with its answer checked."""
