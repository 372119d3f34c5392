"""Stage 6 of the reader: refuses a faulty table, warns of a doubtful one, and makes the Table.

Start with `checked_table.py`. `units.py` decides which rows become units, and `periods.py` looks at
their periods. The other files only warn: of stray rows and unused columns (`cautions.py`), of
floating-point noise, of ratios, and of slipped decimal points.
"""
