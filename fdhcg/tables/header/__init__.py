"""Finds a table's header, the names of its units, and its periods."""
