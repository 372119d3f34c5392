"""The checker in plain Python, which defines what a proof is.

Start with checks.py, which has the three checks that run over all units. replay.py follows a tree
for the first of them, and shortfall_ratio.py checks super-SBM on FDH.
"""
