"""Each replicate has a stream of its own, and quantiles do not pass over lost replicates unseen."""

import numpy as np
import pytest

from fdhcg.inference.replicates import Batch, Resampling, Stream, in_turn, share_as_extreme


def uniform(random):
    return random.random(2)


def test_a_replicate_depends_only_on_the_seed_the_stream_and_its_number():
    batch = Batch(Stream.SCORES, uniform, size=5, width=2, work=1, seed=7)
    draws = in_turn(batch)
    assert (batch.draw(3) == draws[3]).all()
    assert (in_turn(batch._replace(size=3)) == draws[:3]).all()
    others = (in_turn(batch._replace(**c)) for c in ({"seed": 8}, {"stream": Stream.RETURNS}))
    assert len(np.unique([draws, *others])) == 30


def test_quantiles_need_more_than_half_of_the_replicates():
    draws = np.tile(np.arange(10.0)[:, None], 3)
    draws[6:, 1] = draws[5:, 2] = np.nan
    ends = Resampling(confidence=0.8).quantiles(draws)
    assert ends[:, :2] == pytest.approx(np.array([[0.9, 0.5], [8.1, 4.5]]))
    assert np.isnan(ends[:, 2]).all()


def test_a_p_value_is_never_zero():
    assert share_as_extreme(np.zeros(19, bool)) == 0.05
    assert share_as_extreme(np.ones(19, bool)) == 1
