"""Finding an input on which two maps differ."""
