"""From a derivation to a file that Lean checks."""
