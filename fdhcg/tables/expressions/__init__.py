"""The formulas of --define and the conditions of --where, which are parsed and never run as code.

Start with `syntax.py`, which has the parts of an expression. `parser.py` builds them from the
`tokens.py` of a text. `evaluation.py` works them out for many rows at once, with the exact
`arithmetic.py`. Nothing here knows how a table spells its numbers.
"""
