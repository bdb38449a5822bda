"""Classical values, variables and branches, as every reader of circuits understands them."""
