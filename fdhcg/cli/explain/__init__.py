"""Searches one unit again in Python, and tells its tree as a story."""
