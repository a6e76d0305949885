"""From a whole text to its claims, with what it defines and assumes on the way."""
