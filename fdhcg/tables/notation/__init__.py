"""How people write numbers, durations, roles and periods. Every stage of the reader uses it.

Start with `numbers.py` for a cell, and `marks.py` for a title. `kinds.py` tells names and periods
from amounts, `vocabulary.py` knows the field's words in many languages, and `period_order.py` sorts
periods by their labels. Nothing here opens a file or refuses a table.
"""
