"""Settles which columns are inputs, outputs and labels."""
