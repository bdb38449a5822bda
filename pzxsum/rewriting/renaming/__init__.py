"""Whether two normal forms are the same but for the names and signs of their variables."""
