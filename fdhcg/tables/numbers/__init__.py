"""Stage 5 of the reader: turns the chosen cells into exact decimals, in `columns.py`.

It uses the `number_reader.py` of the stage before, which has read the cells of any formula. The
spelling of a single number is in `notation/numbers.py`.
"""
