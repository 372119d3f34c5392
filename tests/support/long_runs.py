"""Chooses which cases of a test are marked `long`, and so left to `make test-all`."""

from collections import Counter

import pytest


def long_except(values, *kept):
    """Give the values of a parameter, with all but those in `kept` marked long."""
    assert all(value in values for value in kept)
    return [
        value if value in kept else pytest.param(value, marks=pytest.mark.long) for value in values
    ]


def representatives(cases):
    """Give the positions of a few cases among which every value of every parameter occurs.

    Each case is a dict of parameters. The values that have occurred least are chosen first.
    """
    values = [[(name, repr(value)) for name, value in case.items()] for case in cases]
    missing, uses, chosen = set().union(*values), Counter(), set()

    def merit(position):
        own = values[position]
        return len(missing.intersection(own)), -sum(uses[value] for value in own)

    while missing:
        best = max(range(len(cases)), key=merit)
        chosen.add(best)
        uses.update(values[best])
        missing.difference_update(values[best])
    return chosen
