"""Amplitudes, states, probabilities and expectation values, and plans for them."""
