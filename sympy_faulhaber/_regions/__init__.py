"""Sums over the integer points of a region that depends on parameters.

`guards` cuts the region into polyhedra, `elimination` sums out one index after another, and
`chambers` puts the pieces together. The method is that of N. Tawbi, *Estimation of nested loops
execution time*, 1994, and W. Pugh, *Counting solutions to Presburger formulas*, 1994.

The polynomials are the kernel's terms, for their speed. Nothing here is trusted.
"""
