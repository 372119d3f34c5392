"""Ehrgott and Tind's column generation inside branch and bound, in plain Python on CBC."""
