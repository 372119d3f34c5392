"""Spreadsheet files to a sheet. `sheet_choice` is the way in."""
