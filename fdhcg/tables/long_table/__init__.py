"""Stage 3 of the reader: makes one long table, with a row for each unit in each period.

Start with `layouts.py`. `wide.py` and `several_sheets.py` each fill a `Stack` from their layouts of
a panel. `stacked.py` numbers the periods of DEAP's layout, and `transposition.py` notices a table
that has its units in columns.
"""
