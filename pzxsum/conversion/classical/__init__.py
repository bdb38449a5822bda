"""Names that pickles of circuits with classical control hold."""
