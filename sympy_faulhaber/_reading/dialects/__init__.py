"""From the characters of a line or of LaTeX to tokens."""
