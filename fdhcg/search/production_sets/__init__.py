"""Branch-and-price over production sets, whose units are generated, never listed.

Start with search.py, the tree. Each node is a subproblem.py, whose LP column_generation.py solves
by turns of masters.py and pricing_problem.py. Pricing is a MILP (milp.py) over each set (sets.py).
A node branches on the copies from a box of a set (count_branching.py, groups.py), and heuristics.py
looks for portfolios.

The masters and the pricing problem run on a simplex in whole numbers, with no CBC, so a score is
the same in any units of measure.

The pricing aids `lagrangian` and `box` are from Desrosiers and Lübbecke, and `proper`, `warm-start`
and `exchange` from Vanderbeck and Savelsbergh. `verification` is Algorithm 1 of the paper on
redundant columns and subproblem cuts.
"""
