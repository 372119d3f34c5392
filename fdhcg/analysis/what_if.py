"""Sensitivity analysis: which scores could new units change?"""

from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import floor

from fdhcg.analysis.study import Study, run_study
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.options import Resources, ScoreOptions
from fdhcg.model.results import Score
from fdhcg.model.table import Table
from fdhcg.proof.claims import Claims, Column
from fdhcg.proof.replay import Node, ProofError, replay
from fdhcg.proof.stored import StoredReport


@dataclass(frozen=True)
class Change:
    unit: int
    before: Score
    after: Score


@dataclass(frozen=True)
class WhatIf:
    study: Study  # with the candidates in its reference set
    changes: list[Change]
    settled: int
    solved_again: int
    limited: bool


def what_if(
    report: StoredReport,
    candidates: Table,
    chosen: ScoreOptions,
    resources: Resources,
    feedback: Feedback,
) -> WhatIf:
    """`chosen` gives the solver and the limits; the model is the report's."""
    reference = report.reference or report.table
    if report.technology:
        raise FdhcgError("what-if works on observed units only, and this report has a technology.")
    if clash := sorted(set(candidates.names) & set(reference.names)):
        candidates = replace(candidates, names=tuple(f"{name} (new)" for name in candidates.names))
        feedback.note(f"{clash[0]!r} names a unit already, so the candidates are marked (new).")
    stored, unsettled = _settle_by_prices(report, candidates, feedback)
    options = replace(
        chosen,
        orientation=report.options.orientation,
        fixed=report.options.fixed,
        dmu=tuple(report.table.names[unit] for unit in unsettled),
    )
    study = Study(report.table, options, reference.joined(candidates))
    results = run_study(study, resources, feedback) if unsettled else []
    changes = [
        Change(result.unit, stored[result.unit], result.score)
        for result in results
        if (result.score.value, result.score.status)
        != (stored[result.unit].value, stored[result.unit].status)
    ]
    limited = any(result.limited for result in results)
    return WhatIf(study, changes, len(stored) - len(unsettled), len(unsettled), limited)


def _settle_by_prices(
    report: StoredReport, candidates: Table, feedback: Feedback
) -> tuple[dict[int, Score], list[int]]:
    """A score stands if its stored tree still closes with the candidates among the columns."""
    stream = report.certificates()
    claims = Claims(report, stream.replacements)
    added = {
        len(claims.names) + at: _on_grid(claims, row) for at, row in enumerate(candidates.rows)
    }
    usable = all(any(column[: claims.inputs]) for column in added.values())
    columns, names = claims.columns(None) | added, claims.names + candidates.names
    stored: dict[int, Score] = {}
    unsettled = set(report.scored_units)
    feedback.begin("Pricing the candidates", len(unsettled))
    for certificate in stream:
        unit, score = certificate.unit, certificate.score
        if certificate.kind != "score" or unit not in unsettled:
            continue
        stored[unit] = score
        if usable and score.status == "optimal" and score.value is not None:
            with suppress(ProofError):
                root = Node.root(columns, claims.caps(unit, score.value), claims.inputs)
                if any(candidate in root.live for candidate in added):
                    replay(root, certificate.tree, names)
                unsettled.remove(unit)
        feedback.advance()
    feedback.end()
    if missing := unsettled - set(stored):
        name = report.table.names[min(missing)]
        raise FdhcgError(f"The report is damaged: the certificate of unit {name!r} is missing.")
    return stored, sorted(unsettled)


def _on_grid(claims: Claims, row: tuple[Decimal, ...]) -> Column:
    """Rounded in the candidate's favour, since it may have more decimals than the report's data."""
    return tuple(
        floor(Fraction(cell) / step * (1 if at < claims.inputs else -1))
        for at, (cell, step) in enumerate(zip(row, claims.steps, strict=True))
    )
