"""`optimize`: a circuit's unitary parts, each made cheaper and proved equal to what it was."""
