"""Radial scores in floats, of any points against any reference set, quickly enough to resample.

Start with radial.py, which is all that callers use. It poses each point as the usual question,

    the least t for which some portfolio has   usage <= limits + t·direction   on every row,

and visits the points in the order of ordering.py, so that each simplex starts from a nearby basis.
hulls.py then keeps the reference units that matter, by extreme_units.py or dominance.py, and
answers the questions. Convex hulls need only dual_simplex.py, which keeps its basis with basis.py
and checks every answer with lp_checks.py. FRH goes on to whole_copies.py.

hulls.py and all that it imports are plain Python that allocates nothing, and works in the arrays of
workspace.py. machine_code.py hands that source to Numba. Without machine code it runs as it is, and
rational.py runs the same simplex in fractions, on the rare LP that floats cannot settle.
"""
