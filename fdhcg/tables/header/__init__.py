"""Stage 2 of the reader: parts each sheet into its header and the rows below it.

Start with `blocks.py`. `finding.py` chooses the row of titles, and `wide_titles.py` splits those of
a wide panel into measures and periods. `role_bands.py` reads the roles from a row above the titles,
and `transposed.py` turns a sheet that has its units in columns. `columns.py` has the `Header`, in
which later stages look up the columns that options name.
"""
