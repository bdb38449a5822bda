from pzxsum.rewriting.rule import Rule

ELIM: Rule
Z: Rule
HH: Rule
AFFINE_HH: Rule
OMEGA: Rule
LONE: Rule
CHANGE: Rule
CHANGE_INSIDE: (
    Rule  # Leaves the fewest variables in the inputs and the terms, whatever becomes of the outputs.
)
TWINS: Rule
