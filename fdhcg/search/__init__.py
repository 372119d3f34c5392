"""Answers a question: finds its best portfolio, and the proof that none is better.

Start with searcher.py, which takes a question through these stages:

- grid.py puts it in whole numbers, and pools.py chooses the units that may be used, as a pool of
  grid_pool.py. presolve.py and dominance.py have dropped units that others can replace.
- On FDH, fdh_enumeration.py answers it, and on a convex hull, envelopment_lp.py does.
- On FRH, optimise.py runs an engine, from a known portfolio or that of first_portfolio.py. If a
  limit stops it, root_bound.py and rounding.py give a bound and a portfolio.

engine_interface.py says what an engine takes and gives, and engines.py chooses one: the compiled
kernel/, or the paper's branch-and-price in reference/. A study with a technology is searched by
production_sets/ instead. master_batches.py explains why searches are generators.
"""
