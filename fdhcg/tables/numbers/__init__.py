"""Stage 5 of the reader: turns the chosen cells into exact decimals.

Start with `columns.py`. `decimal_marks.py` weighs the evidence for a decimal point or comma. The
spelling of a single number is in `notation/numbers.py`.
"""
