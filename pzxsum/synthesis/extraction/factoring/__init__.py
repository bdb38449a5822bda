"""Boolean polynomials as short circuits: signs and reversible maps, factored by changes of variable."""
