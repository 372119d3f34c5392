"""Stage 1 of the reader: turns a file or a DataFrame into rows of cells.

Start with `opening.py`, which tells a file's format from its bytes. Text goes through `decoding.py`
and `delimited.py`, spreadsheets through `workbooks`, Stata and Parquet files through
`data_files.py` and `frames.py`, and R's files through `r_files.py` and `r_objects.py`.
"""
