"""The solvers that put the algorithms to work on a sum. What they find is a guess, and no proof."""
