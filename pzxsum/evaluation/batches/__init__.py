"""Many amplitudes of one state at once."""
