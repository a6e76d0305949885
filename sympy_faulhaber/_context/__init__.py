"""Reasoning under hypotheses, short of an induction.

An `environment` learns its `hypotheses`, rewrites a term to its `normal_form` and decides `signs`,
all by the table of theories. `splits` divides it into cases.
"""
