from pzxsum.rewriting.rule import Rule

CLIFFORD: Rule
