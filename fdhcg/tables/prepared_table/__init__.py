"""Stage 4 of the reader: gives the columns their roles, and chooses the rows to be read.

Start with `preparation.py`. `roles.py` settles the roles, `likely_roles.py` explains a refusal
where nothing states them, and `unit_names.py` finds the columns that can name the units. Only the
rows that are chosen here have their numbers read by the next stage.
"""
