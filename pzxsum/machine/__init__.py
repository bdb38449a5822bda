"""What all compiled code shares: machine words, the clock, and the choice of a build for the processor."""
