"""Turns cells into exact numbers."""
