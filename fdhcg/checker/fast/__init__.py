"""The compiled checker, which confirms a proof or leaves it to the plain one.

docs/compiled-code.md shows why it accepts nothing that the plain one would refuse.
"""
