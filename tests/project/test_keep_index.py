"""Scores that are joined back to a DataFrame land on their own rows."""

import pandas as pd
import pytest

import fdhcg
from tests.support.paths import CASES

SHOPS = pd.read_csv(CASES / "faults/frame_ids.csv")
MODEL = {"inputs": ["staff"], "outputs": ["sales"], "hull": "crs"}
ALL = [1, 0.6, 0.4, 0.8]
FRAMES = {
    "names": (SHOPS.set_index("town"), ALL),
    "ids": (SHOPS.set_index("id"), ALL),
    "filtered": (SHOPS.loc[1:], [0.75, 0.5, 1]),
    "sorted": (SHOPS.iloc[::-1], ALL[::-1]),
    "two levels": (SHOPS.set_index(["town", "id"]), ALL),
    "dates": (SHOPS.set_axis(pd.date_range("2020-01-01", periods=4)), ALL),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_the_labels_are_kept_with_their_type(kind):
    frame, expected = FRAMES[kind][0][["staff", "sales"]], FRAMES[kind][1]
    result = fdhcg.score(frame, keep_index=True, **MODEL)
    assert list(frame.join(result.scores).score) == expected
    assert result.scores.index.name is None
    assert result.scores.index.dtype == frame.index.dtype
    assert list(result.duals.index) == list(result.peers.index) == list(frame.index)


@pytest.mark.parametrize("kind", FRAMES)
def test_without_it_the_rows_are_numbered_with_a_warning(kind):
    frame, expected = FRAMES[kind][0][["staff", "sales"]], FRAMES[kind][1]
    with pytest.warns(UserWarning, match="keep_index=True") as caught:
        scores = fdhcg.score(frame, **MODEL).scores
    assert caught[0].filename == __file__
    assert scores.score.to_dict() == dict(enumerate(expected))
    assert fdhcg.score(frame, keep_index=False, **MODEL).scores.equals(scores)


def test_chosen_and_incomplete_rows():
    frame = SHOPS.assign(staff=[2, None, 5, 3])
    options = {"id": "town", "drop_incomplete": True, **MODEL}
    with pytest.warns(UserWarning, match="left out 'Elmstead'"):
        scores = fdhcg.score(frame, keep_index=True, dmu=["Yewdale", "Oakford"], **options).scores
    assert scores.score.to_dict() == {0: 1, 3: 0.8}
    with pytest.warns(UserWarning, match="left out") as caught:
        fdhcg.score(frame, **options)
    assert "keep_index=True" in str(caught[-1].message)


def test_a_plain_index_and_a_file_draw_no_warning():
    for data in (SHOPS, CASES / "faults/frame_ids.csv"):
        for keep in (None, True):
            scores = fdhcg.score(data, id="id", keep_index=keep, **MODEL).scores
            assert scores.score.to_dict() == dict(enumerate(ALL))


def test_a_wide_frame_has_no_row_for_each_unit():
    with pytest.raises(fdhcg.FdhcgError, match="layout='long' only"):
        fdhcg.score(SHOPS, layout="wide", keep_index=True, **MODEL)
