"""Scores a few units once more, with no report."""

from dataclasses import replace
from typing import Any

from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.scores import Scores
from fdhcg.commands.solving.run import answer_all
from fdhcg.model.feedback import Feedback
from fdhcg.model.request import Request
from fdhcg.model.study import Study


def solve_again(
    units: list[int], study: Study, request: Request, feedback: Feedback
) -> dict[int, Score]:
    """The bare scores of some units, by the request's measure, on other data."""
    if not units:
        return {}
    options: Any = request.analyses[0]
    scores = Scores(replace(options, dmu=tuple(study.table.names[unit] for unit in units)), study)
    results = answer_all(Inquiry(study, scores), request, feedback)
    return dict(zip(scores.cases, results.found[0], strict=True))
