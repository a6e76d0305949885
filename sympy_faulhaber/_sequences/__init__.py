"""Proofs about sequences: those that equations define, and those of which nothing is known."""
