"""The prover. It searches on the kernel's terms, and the kernel checks every step that it takes.

Nothing here is trusted: a fault in this package can lose a proof, but cannot make one.
"""
