"""Results and proofs, as text and as LaTeX."""
