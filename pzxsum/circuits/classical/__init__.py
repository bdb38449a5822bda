"""Boolean functions of classical bits, the gates that test and store them, and their wires in a program."""
