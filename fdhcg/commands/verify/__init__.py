"""Verifies a report: the same analyses as `score`, with the answers taken from certificates."""
