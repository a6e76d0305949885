"""The command: arguments in, lines out."""
