"""From text to claims: one grammar, and a table of the names that each system uses."""
