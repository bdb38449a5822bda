"""Qiskit's circuits as sources. Only `reader` can be imported without importing Qiskit."""
