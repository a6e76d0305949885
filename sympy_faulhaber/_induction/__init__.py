"""The tactics for sums, products and series. They ask the solvers, and prove what those guess."""
