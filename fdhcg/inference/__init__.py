"""Estimates by resampling, in floats. Nothing here is proven, and nothing here knows of reports.

Start with sample.py, which holds the units as arrays, and replicates.py, which says how replicates
are drawn. Each other file is one method. scorer/ gives the scores that they are made of.

All methods speak of a unit's *distance* δ, which is 1 over its efficiency in either orientation.
"""
