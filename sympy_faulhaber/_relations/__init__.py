"""The tactics for inequalities and congruences."""
