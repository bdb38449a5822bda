"""The gates that other tools name without defining them."""
