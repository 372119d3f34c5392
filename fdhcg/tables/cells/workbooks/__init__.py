"""Reads .xlsx, .xlsb, .xls and .ods workbooks. Start with `sheet_choice.py`.

Each format has a class that meets the `Book` protocol of `book.py`. A library gives it the values,
and it takes what the library leaves out, such as hidden rows and formulas, from the file itself.
"""
