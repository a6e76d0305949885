"""What is known of each family of functions, a file to a family. `table` lists them all.

Nothing here is trusted for a proof: each rewrite is a theorem of the kernel.
"""
