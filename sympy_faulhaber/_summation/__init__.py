"""Summation. Each kind of summand has a strategy in a file of its own; `summands` lists them."""
