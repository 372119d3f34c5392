"""Branch-and-price over production sets, whose units are generated, never listed.

The masters and the pricing problem run on a simplex in whole numbers, with no CBC, so a score is
the same in any units of measure.

The pricing aids `lagrangian` and `box` are from Desrosiers and Lübbecke, and `proper`, `warm-start`
and `exchange` from Vanderbeck and Savelsbergh. `verification` is Algorithm 1 of the paper on
redundant columns and subproblem cuts.
"""
