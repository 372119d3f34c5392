"""`fdhcg explain`, which searches one unit again in Python and tells its tree as a story.

Start with `command.py`. It has `trace.py` run the search and keep its history, and `narration.py`
put that into words, with the formulas that `notation.py` writes.
"""
