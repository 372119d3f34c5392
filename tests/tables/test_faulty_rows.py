"""A refusal of a row names its unit as the options do, and the limit that the code keeps."""

from decimal import Decimal

import pytest

from fdhcg.certificates.stored_tables import read_stored_table
from fdhcg.model.read_options import Wanted
from tests.support.files import write
from tests.support.reading import read, refusal, warnings_of

SITES = "region,site,year,(I)staff,(O)loans\nNorth,Alder,2020,2,4\nNorth,Birch,2020,0,6\n"


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"id": ("site",)}, "Birch"),
        ({"id": ("region", "site")}, "North-Birch"),
        ({"number_rows": True}, "2"),
        ({"id": ("site",), "wanted": Wanted(period="year")}, "Birch-2020"),
    ],
)
def test_a_unit_without_input_has_the_name_that_the_options_give(options, name):
    assert f"line 3: the unit {name!r} has no input above zero" in refusal(SITES, **options)


def test_such_a_unit_is_left_out_under_that_name():
    (warning,) = warnings_of(SITES, id=("site",), drop_incomplete=True)
    assert "left out 'Birch'" in warning and "North" not in warning


@pytest.mark.parametrize("cell", ["1e300", "-1e300", "1e-300", "-1e-300"])
def test_the_limits_themselves_are_read(cell):
    assert read(f"dmu,x,y\nA,1,{cell}\n", allow_negative=True).rows[0][1] == Decimal(cell)


@pytest.mark.parametrize("cell", ["9e300", "-9e300", f"1.{'0' * 40}1e300", "9.9e-301"])
def test_whatever_passes_them_is_refused(cell):
    assert "outside 1e-300 to 1e300" in refusal(f"dmu,x,y\nA,1,{cell}\n", allow_negative=True)


def test_a_stored_table_may_hold_what_earlier_versions_read():
    table = read_stored_table(write("data.csv", "dmu,(I)x,(O)y\nA,1,9E+300\n"), {})
    assert table.rows[0][1] == Decimal("9e300")
