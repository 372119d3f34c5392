"""Linear programs: CBC through PuLP, and the project's own simplex codes.

Start with restricted_master.py, the LP that most of them take. cbc_masters.py solves it on CBC,
which cbc.py runs, and revised_simplex.py solves it exactly. guided/ does that faster for many
columns. tableau_simplex.py serves the production sets, and bounded_simplex.py gives a bound to a
search that is out of time. docs/architecture.md says why there are several.
"""
