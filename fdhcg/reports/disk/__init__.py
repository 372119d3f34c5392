"""What it takes to write to disk and lose nothing, on each operating system.

Start with `single_file.py`, which writes one file, or `folder_swap.py`, which replaces a report
folder. `ownership.py`, `file_kinds.py` and `input_files.py` decide what may be replaced. `moves.py`
and `permissions.py` hide the differences between systems.
"""
