"""Known warnings on a table's data, for tests whose tables draw them by the way.

Any other warning is an error. Each pattern matches from the start of the message, and has no
colon, at which pytest would cut it.
"""

import warnings
from contextlib import contextmanager

import pytest

NO_OUTPUT = "no output above zero in "
OVERLOOKED_OUTPUT = ".* This measure leaves out an output of which a unit has 0"
SEVENTH_DIGIT = "whether a unit is efficient hangs on the seventh digit"
SLIPPED_UNIT = ".* check for a slipped decimal point"
RATIO_COLUMN = ".* looks like a rate, share or average"
FLOAT_NOISE = ".* with floating-point noise"
ALONE_IN_GROUP = "--group. in .* a unit has no other to be compared with"
FIXED_AND_PRICED = "--prices. .* is fixed, so it is held"
ZERO_FOR_A_PERIOD = ".* is 0 for all of .* though not in other periods"
SKIPPED_PERIOD = "there is no row for .* The change across such a gap"
CRS_DISAGREES = "the CRS index points the other way"

OF_RANDOM_TABLES = (
    NO_OUTPUT,
    OVERLOOKED_OUTPUT,
    SEVENTH_DIGIT,
    SLIPPED_UNIT,
    RATIO_COLUMN,
    FLOAT_NOISE,
)
OF_RANDOM_PANELS = *OF_RANDOM_TABLES, ZERO_FOR_A_PERIOD, SKIPPED_PERIOD, CRS_DISAGREES


def may_warn(*messages):
    """A mark for a test or a file."""
    return pytest.mark.filterwarnings(*(f"ignore:{message}:UserWarning" for message in messages))


@contextmanager
def ignoring(*messages):
    """The same for shared code, which also runs outside pytest."""
    with warnings.catch_warnings():
        for message in messages:
            warnings.filterwarnings("ignore", message, UserWarning)
        yield


random_data = may_warn(*OF_RANDOM_TABLES)
