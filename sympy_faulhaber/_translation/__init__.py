"""SymPy's trees to the kernel's terms, and back. Only `trees` is trusted."""
