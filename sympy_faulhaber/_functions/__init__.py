"""The two SymPy functions, with their polynomials, numerics and printing; and `Triangle`."""
