"""Stage 4 of the reader: gives the columns their roles, and chooses the rows to be read.

Start with `preparation.py`. `roles.py` settles the roles, `likely_roles.py` explains a refusal
where nothing states them, and `unit_names.py` finds the columns that can name the units.

Options change a `draft.py` of the table. `formulas.py` finds the columns of their expressions, and
`calculation.py` works those out. `selection.py` has --where, --exclude and --peers-where,
`combining.py` has --average-by and --sum-by, `other_columns.py` tells their codes from amounts,
and `left_out.py` records the rows that go.
`number_reader.py` reads numbers here and in the next stage, with the help of `decimal_marks.py`.
"""
