"""The grammar of classical control: expressions in bits and variables, tests, switches and assignments."""
