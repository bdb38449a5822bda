"""Taking gates off the two ends of any unitary sum, in the order of its flow."""
