"""Ehrgott and Tind's column generation inside branch and bound, in plain Python on CBC.

Start with branch_and_price.py. At each node, region.py works out what the branches have left, and
column_generation.py solves the LP over it. cuts.py and lattice.py offer cuts and splits in place of
a branch. history.py defines the nodes, and the events that are recorded in them.
"""
