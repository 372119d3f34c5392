"""The format of a report's proofs. This package reads and writes them, and `checker` judges them.

Start with `record_format.py`, which defines a certificate and its record in certificates.bin.
`replacements.py` covers the start of that file, and `tree.py` and `set_trees.py` the trees in it.
`stored_report.py` opens a whole report folder. The format is specified in docs/certificates/.
"""
