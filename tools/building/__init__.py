"""How the package is compiled. docs/installation.md says how to use it."""
