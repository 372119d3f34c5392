"""The labels and the code pages of Stata and Parquet files."""

import io

import pandas as pd
import pytest

import fdhcg
from tests.support.paths import CASES
from tests.support.reading import numbers, read, refusal, warnings_of

FAULTS = CASES / "faults" / "reading"
ROLES = {"inputs": ("staff",), "outputs": ("loans",)}
VILLAGES = "Ольховка", "Берёзовка", "Сосновый Бор"


def stata(frame, version, **options):
    frame.to_stata(data := io.BytesIO(), version=version, write_index=False, **options)
    return data.getvalue()


def test_a_label_that_two_values_share_leaves_the_other_labels_in_force():
    scores = fdhcg.score(FAULTS / "shared_label_staff.dta", hull="crs", **ROLES).scores
    assert list(scores.score_exact) == ["1", "3/5", "3/4", "1/4"]
    table = read(FAULTS / "shared_label_names.dta", id=("site",), **ROLES)
    assert table.names == ("Hazel", "Aspen", "Rowan")


@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_a_shared_label_stands_for_each_of_its_values(version):
    frame = pd.DataFrame({"dmu": list("ABCD"), "x": [1, 2, 3, 7], "y": 1})
    data = stata(frame, version, value_labels={"x": {1: "10", 2: "10", 3: "30"}})
    assert read(data).rows == numbers("10 1", "10 1", "30 1", "7 1")


@pytest.mark.parametrize(
    ("file", "encoding", "names"),
    [
        ("old_stata_cyrillic.dta", "cp1251", VILLAGES),
        ("old_stata_western.dta", "cp1252", ("Cœur-de-Chêne", "L’Aulnaie", "Frênaie")),
    ],
)
def test_an_old_file_is_decoded_as_told_or_else_with_a_warning(file, encoding, names):
    assert read(FAULTS / file, encoding=encoding, **ROLES).names == names
    assert warnings_of(FAULTS / file, encoding=encoding, **ROLES) == []
    assert read(FAULTS / file, **ROLES).names == names
    with pytest.warns(UserWarning, match="--encoding"):
        fdhcg.score(FAULTS / file, hull="crs", **ROLES)


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize("encoding", ["gbk", "utf-8"])
def test_titles_labels_and_text_are_all_decoded(version, encoding):
    words = {"q": "北京", "w": "上海", "j": "员工", "k": "华北"}
    stored = {key * len(word.encode(encoding)): word for key, word in words.items()}
    north, east, title, region = stored
    frame = pd.DataFrame({"dmu": [north, east], "zone": [1, 1], title: [2, 4], "y": 1})
    long_texts = {"convert_strl": ["dmu"]} if version == 117 else {}
    data = stata(frame, version, value_labels={"zone": {1: region}}, **long_texts)
    for stand_in, word in stored.items():
        data = data.replace(stand_in.encode(), word.encode(encoding))
    told = None if encoding == "utf-8" else encoding
    options = {"id": ("zone", "dmu"), "inputs": ("员工",), "outputs": ("y",), "encoding": told}
    assert read(data, **options).names == ("华北-北京", "华北-上海")
    assert warnings_of(data, **options) == []


def test_valid_unicode_in_a_new_file_outranks_the_option():
    data = stata(pd.DataFrame({"dmu": ["Łódź"], "x": 1, "y": 1}), 118)
    assert read(data, encoding="cp1251").names == ("Łódź",)


def test_a_wrong_encoding_is_refused():
    file = FAULTS / "old_stata_cyrillic.dta"
    assert "is not valid utf-8" in refusal(file, encoding="utf-8", **ROLES)
    assert "no such text encoding" in refusal(file, encoding="cp9999", **ROLES)


def test_text_that_a_parquet_file_stores_as_bytes():
    pytest.importorskip("pyarrow")
    names = [name.encode("cp1251") for name in VILLAGES]
    data = pd.DataFrame({"dmu": names, "x": 1, "y": 1, "shape": b"\x01\x00\x98"}).to_parquet()
    assert read(data, encoding="cp1251").names == VILLAGES
    assert "read as Windows-1251" in warnings_of(data)[0]
