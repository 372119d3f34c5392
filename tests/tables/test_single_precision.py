"""A float32 comes in as it was typed, however it is held."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.support.reading import TABLES, numbers, read, refusal, warnings_of

SINGLE = np.array([0.1, 0.3, np.nan], "float32")
TYPED = numbers("0.1 1", "0.3 1")


def arrow(dictionary=False):
    values = pytest.importorskip("pyarrow").array(SINGLE, from_pandas=True)
    return pd.arrays.ArrowExtensionArray(values.dictionary_encode() if dictionary else values)


COLUMNS = {
    "plain": lambda: SINGLE,
    "half": lambda: SINGLE.astype("float16"),
    "nullable": lambda: pd.array(SINGLE, "Float32"),
    "categorical": lambda: pd.Categorical(SINGLE),
    "nullable categorical": lambda: pd.Categorical(pd.array(SINGLE, "Float32")),
    "sparse": lambda: pd.arrays.SparseArray(SINGLE),
    "sparse around a value": lambda: pd.arrays.SparseArray(SINGLE, fill_value=SINGLE[0]),
    "object": lambda: pd.Series(list(SINGLE), dtype=object),
    "arrow": arrow,
    "arrow dictionary": lambda: arrow(dictionary=True),
}


def frame(kind):
    return pd.DataFrame({"dmu": ["A", "B", "C"], "x": COLUMNS[kind](), "y": 1})


@pytest.mark.parametrize("kind", COLUMNS)
def test_a_column_of_any_kind(kind):
    assert read(frame(kind), drop_incomplete=True).rows == TYPED
    assert "row 3, column 'x': the cell is missing" in refusal(frame(kind))


@pytest.mark.parametrize("keys", ["x", ["dmu", "x"]])
@pytest.mark.parametrize("kind", ["plain", "nullable", "categorical", "arrow"])
def test_an_index(kind, keys):
    assert read(frame(kind).set_index(keys), drop_incomplete=True).rows == TYPED


@pytest.mark.parametrize("kind", ["half", "nullable", "categorical", "arrow", "arrow dictionary"])
def test_parquet(kind):
    pytest.importorskip("pyarrow")
    assert read(frame(kind).to_parquet(), drop_incomplete=True).rows == TYPED


def test_a_title():
    titled = pd.DataFrame([[2, 3]], columns=SINGLE[:2])
    assert read(titled, inputs=("0.1",), outputs=("0.3",)).rows == numbers("2 3")


def test_a_stata_column_with_value_labels(cli):
    file = TABLES / "labelled_float.dta"
    outcome = cli("score", file, "--format", "csv", "--no-report")
    assert list(outcome.scores.values()) == ["1", "1", "4/5"]
    assert warnings_of(file) == []


def test_a_stata_column_where_a_label_is_used():
    data, labels = io.BytesIO(), {"x": {9: "refused"}}
    frame("plain").fillna(9).to_stata(data, write_index=False, value_labels=labels)
    assert read(data.getvalue(), drop_incomplete=True).rows == TYPED
    assert "'refused' is not a number" in refusal(data.getvalue())
