"""Checks the trees over production sets, and the proofs of their pricing problems."""
