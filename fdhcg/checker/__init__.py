"""Checks that an answer is true of its question. It shares no code with any search.

Start with claims.py, which checks one answer. It puts the question in whole numbers with
scaling.py, asks coverage.py which units the proof must cover, and adds up portfolios with usage.py.
The checks that run over many units are defined in plain/, and fast/ is their compiled twin.
production_sets/ checks the trees of a study with a technology.

docs/certificates/ specifies all that is checked here.
"""
