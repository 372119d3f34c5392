"""Solves a large LP exactly by way of floats, which guess the basis that integers confirm."""
