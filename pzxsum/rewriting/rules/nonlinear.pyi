from pzxsum.rewriting.rule import Rule

def nonlinear_rule(growth: int, tier: int) -> Rule:
    """HH and ω for any Q, taken only where a step adds at most `growth` non-Clifford terms."""

NONLINEAR: Rule
