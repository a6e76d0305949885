"""Rows of Faulhaber's triangle over a SymPy domain, and power sums of plain numbers.

Row p of the progression h, h + d, ... is the list of the coefficients of n, n^2, ..., n^(p+1)
in h^p + (h + d)^p + ... (n terms). B_1 is +1/2 and 0^0 is 1. Nothing here knows of ``Expr``.

Long integers are elements of ``ZZ``, so they are FLINT's whenever SymPy uses FLINT.
"""
