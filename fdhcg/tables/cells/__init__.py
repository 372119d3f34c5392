"""Turns the bytes of a file, or a DataFrame, into rows of cells."""
