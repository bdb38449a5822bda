"""A survey of the QASM that other tools write, and of how pzxsum reads it. See docs/exporters.md."""
