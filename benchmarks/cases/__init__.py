"""What is measured: seeded families of circuits and of pairs, and folders of OpenQASM files."""
