"""Branching on a reduced lattice basis, for regions that hold many copies of small units.

There the live columns are nearly parallel, and a node's region is a thin, slanted sliver. Branching
on one unit crosses it in tiny steps, where a split on a whole-number disjunction can cross it in
one. The disjunctions come from Krishnamoorthy and Pataki's rangespace reformulation, after Aardal,
Hurkens and Lenstra. Rounding the region's middle gives a portfolio near the bound.

Neither this search nor the one on units is always the better, so they take turns by counts of nodes
(tuning.py). Any whole-number disjunction is a valid split, so the checker knows nothing of
lattices.

Start with handover.py, which loads a node, and then split_search.py. That finds the disjunctions
with reduction.py, solves each LP with tableau.py, proves its bound with bounds.py, and chooses each
split with splitting.py.
"""
