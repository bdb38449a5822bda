"""Writing OpenQASM."""
