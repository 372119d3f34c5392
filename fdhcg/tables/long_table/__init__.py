"""Stacks a panel that is wide, or in several sheets or files, into the long table."""
