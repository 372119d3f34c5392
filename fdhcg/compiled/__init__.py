"""Builds, caches and calls machine code (docs/compiled-code.md). No mathematics."""
