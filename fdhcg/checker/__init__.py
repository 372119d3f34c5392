"""Checks that an answer is true of its question. It shares no code with any search."""
