"""The normal form of expressions in power sums, which summation and the rules share."""
