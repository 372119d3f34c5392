"""Writes results for people and programs: the terminal, CSV, JSON, HTML and workbooks.

Start with the file of the output that you want: `terminal.py`, `csv_json.py`, `html.py`,
`workbook.py`, `notebook.py` or `junit.py`. `charts.py` draws the charts, and `display.py` words the
cells. `folder.py` puts a report folder in place, with the help of `disk/`.
"""
