"""How expressions behave as a variable grows: expansions, Euler-Maclaurin, and convergence."""
