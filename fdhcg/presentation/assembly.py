"""Each analysis's presenter, and the presentation of a whole inquiry."""

from collections.abc import Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any

from fdhcg.analyses.analysis import Analysis
from fdhcg.analyses.catalogue import presenter_class
from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.results import Results
from fdhcg.model.drawing import Drawing
from fdhcg.model.feedback import Feedback
from fdhcg.model.presentation import Presentation, Summary
from fdhcg.model.request import Request
from fdhcg.model.wording import plural
from fdhcg.presentation import methods
from fdhcg.presentation.presenter import Presenter
from fdhcg.presentation.withheld_warnings import discreet

if TYPE_CHECKING:
    from fdhcg.analyses.estimates.estimate import Estimate


def presenter_of(analysis: Analysis[Any], request: Request) -> Presenter[Any, Any]:
    """The presenter that the catalogue lists for an analysis."""
    presenter: Presenter[Any, Any] = presenter_class(request.command, analysis)(analysis, request)
    return presenter


def advise(inquiry: Inquiry, request: Request, feedback: Feedback) -> None:
    """Give the notes and warnings of every analysis that are due before the work starts."""
    for presenter in (presenter_of(analysis, request) for analysis in inquiry.analyses):
        presenter.advise(feedback)
        for warning in presenter.warnings():
            feedback.warn(warning)


def present(
    inquiry: Inquiry,
    request: Request,
    results: Results,
    solver: str,
    estimates: "Sequence[Estimate]" = (),
) -> Presentation:
    """Tabulate the results and any estimates, and add all that people are shown of them.

    `solver` is the one that was used, which may not be the one that was asked for.
    """
    findings = inquiry.tabulate(results, proven_only=False)
    presenters = [presenter_of(analysis, request) for analysis in inquiry.analyses]
    parts = list(zip(presenters, results.found, findings.sections, strict=True))
    summaries = [presenter.summarise(found, section) for presenter, found, section in parts]
    if further := sum(each != "limit" for each in compress(results.statuses, results.limited)):
        sentence = f"For {plural(further, inquiry.lead.noun)}, a limit stopped a further analysis."
        summaries.append(Summary(sentences=[sentence]))
    drawn: list[Drawing] = []
    if inquiry.estimating and estimates:
        from fdhcg.presentation.estimates.assembly import present_estimates

        section, of_estimates, drawn = present_estimates(estimates, inquiry.estimating)
        findings.sections, summaries = [*findings.sections, section], summaries + of_estimates

    def draw() -> list[Drawing]:
        lead, *others = (presenter.draw(found, findings.main) for presenter, found, _ in parts)
        opening = lead._replace(method=[*methods.setting(inquiry.study), *lead.method])
        return [
            opening,
            *others,
            methods.solving(request, findings.tally, solver, branches=inquiry.branches),
            *drawn,
        ]

    ranking = presenters[0].rank(findings.sections[0])
    table, reference = inquiry.study.table, inquiry.study.reference
    cautions = [
        *table.doubts,
        *(f"in the reference table, {each}" for each in (reference.doubts if reference else ())),
        *(warning for presenter in presenters for warning in presenter.warnings()),
        *(warning for summary in summaries for warning in summary.warnings),
        *findings.caveats,
    ]
    if chosen := request.analyses[0].values.get("dmu"):
        cautions = discreet(cautions, findings, [chosen] if isinstance(chosen, str) else chosen)
    return Presentation(
        **vars(findings),
        summaries=summaries,
        ranking=ranking,
        draw=draw,
        cautions=cautions,
        lacks_estimates=any(each.failures for each in estimates),
    )
