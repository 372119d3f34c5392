"""Spreadsheet files to a sheet. `choosing` is the way in."""
