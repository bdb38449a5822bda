"""One unitary through each way of getting a circuit back, with every circuit checked against it."""
