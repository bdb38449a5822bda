"""Methods that prove a pair equal by exact rewriting."""
