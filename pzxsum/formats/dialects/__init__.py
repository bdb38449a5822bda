"""The gates that other tools name without defining them, and circuits for gates given as matrices."""
