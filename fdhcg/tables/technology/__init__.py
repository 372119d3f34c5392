"""Reads the production sets of --technology."""
