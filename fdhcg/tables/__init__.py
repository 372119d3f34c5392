"""Reads files and DataFrames into a `model.Table`. Start with `reading.py`.

A table goes once through six stages, each a package that takes the result of the one before:
`cells`, `header`, `long_table`, `prepared_table`, `numbers` and `checks`. None imports a later one.
They share the raw rows of `sheet.py`, the refusals of `faults.py`, and what `notation` knows of how
people write.

Beside that line, `advice.py` tries a command before it is suggested. `yaml_files.py` and
`technology` read the files that are no tables.
"""
