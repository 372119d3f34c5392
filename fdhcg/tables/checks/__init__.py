"""Refusals and warnings, each with its place and its way out."""
