"""Suggests portfolios of one or two copies, from which super-SBM on FRH starts.

Without them it asks some five questions for each unit, to learn which rows it needs. With them it
mostly asks one. They prove nothing, so floats may choose them. Start with nearest_pairs.py, which
calls the compiled pair_scan.py.
"""
