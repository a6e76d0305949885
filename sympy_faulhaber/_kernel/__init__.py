"""All the code that "proved" rests on. It imports only the standard library, and never searches.

Read it in this order: `polynomials`, `terms`, `facts`, `arguments`, `axioms`, `limits`, `rules`,
`definitions`, `statements`. `budget` can only stop the work.
"""
