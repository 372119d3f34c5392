"""The limits on the size of the input. docs/input-files.md states them."""

FILE_BYTES = 256 * 2**20
YAML_BYTES = 2**20
UNITS = 1_000_000
COLUMNS = 2_000
SHEET_ROWS = 2**21
SHEET_CELLS = 50_000_000
VARIABLES = 60
DIGITS = 60
EXPONENT = 300
NAME_LENGTH = 500
