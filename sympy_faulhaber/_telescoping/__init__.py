"""Symbolic summation of rational, hypergeometric and harmonic terms.

The algebra here is generic: it ignores the points at which a factor is 0. Its results are guesses,
and the prover checks them at every point. A = B is M. Petkovsek, H. Wilf and D. Zeilberger, 1996.
"""
