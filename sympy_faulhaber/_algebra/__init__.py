"""The normal form of expressions in power sums, then summation, then the rules."""
