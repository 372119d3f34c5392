"""The default search, compiled: branch and bound that prices all live units at every node.

Read it from the top down:

- engine.py is the Python side. It puts a problem in floats (float_pool.py), calls the kernel,
  checks the result in integers, and gives what floats cannot settle to exact_fallback.py.
- passes.py is the compiled entry. It chooses the caps of each pass.
- tree_search.py runs one pass, depth first. At each node simplex.py proposes duals,
  lagrangian_bound.py turns them into a rigorous bound, columns.py drops the units that cannot be
  used, branching.py picks a unit, and tree_writer.py records the proof.
- lattice/ takes over the nodes where branching on one unit at a time creeps.

Compiled code allocates nothing, so its functions all pass around the same few arguments. Keep
workspace.py at hand, which describes them.
"""
