"""Checks the trees over production sets, and the proofs of their pricing problems.

Read docs/certificates/production-sets.md first, and then replay.py, which walks the tree. At each
leaf, pricing_proofs.py checks that no point of a set gains more than the leaf says.
"""
