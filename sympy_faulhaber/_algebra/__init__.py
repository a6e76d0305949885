"""Algebra on the kernel's terms that needs no hypotheses: factors, ratios and inequalities."""
