"""report.html: one offline page, which draws whatever the analyses offer."""

import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

from fdhcg._version import __version__
from fdhcg.model.drawing import Chart, Drawing, Pairing
from fdhcg.model.presentation import Presentation, View
from fdhcg.model.wording import listed
from fdhcg.reports.charts import drawn
from fdhcg.reports.display import TIMES, displayed, study_facts
from fdhcg.reports.markup import Content, Markup, tag
from fdhcg.reports.page_data import page_data

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_MOST_VIEW_ROWS = 100
_SCRIPTS = "elements.js", "details.js", "finding.js", "table.js"
_PLACE_OF_DATA = Markup("<data/>")  # No user's text can look like this, since it is escaped.


def html_report(findings: Presentation, source: str, certified: bool) -> Iterator[str]:
    """Yield the whole page in parts, since the rows of a large table can fill much memory.

    `source` names the data, and `certified` says if proofs were stored.
    """
    drawings = findings.draw()
    title = drawings[0].title
    pairing = next((each.pairing for each in reversed(drawings) if each.pairing), None)
    head = (
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", f"{title}: {source}"),
        tag("style", _template("report.css")),
    )
    shortcut = tag("a", "Go to the table of all results", href="#results")
    body = (
        tag("header", tag("p", title, class_="kicker"), tag("h1", source), shortcut),
        _opening(findings, drawings),
        tag("div", (_figure(c) for each in drawings for c in each.charts), class_="panels"),
        (_view(view) for view in findings.views if view.cases is None and view.length),
        pairing and _pairing(pairing),
        _table(findings),
        _proof(findings, certified),
        _method(drawings, source),
        tag("footer", f"Made with fdhcg {__version__}."),
    )
    scripts = (
        tag("script", _PLACE_OF_DATA, type="application/json", id="data"),
        tag("script", *map(_template, _SCRIPTS)),
    )
    page = tag("html", tag("head", head), tag("body", tag("main", body), scripts), lang="en")
    before, after = page.split(_PLACE_OF_DATA)
    yield f"<!doctype html>\n{before}"
    yield from page_data(findings, drawings, pairing)
    yield f"{after}\n"


def _template(name: str) -> Markup:
    return Markup(Path(__file__).with_name("templates").joinpath(name).read_text("utf-8"))


def _opening(findings: Presentation, drawings: Sequence[Drawing]) -> Content:
    headlines = (
        tag("li", tag("strong", figure), " ", meaning)
        for each in drawings
        for figure, meaning in each.headlines
    )
    facts = [*study_facts(findings), ("How to read", drawings[0].reading)]
    exact = (s for each in findings.summaries if not each.is_estimate for s in each.sentences)
    estimates = (each.sentences for each in findings.summaries if each.is_estimate)
    return (
        tag("p", _with_whole_flags(" ".join(exact)), id="summary"),
        (tag("p", " ".join(each), class_="estimate") for each in estimates if each),
        (tag("p", f"Caution: {each}", class_="caveat") for each in findings.cautions),
        tag("ul", headlines, class_="headlines"),
        tag("dl", ((tag("dt", heading), tag("dd", fact)) for heading, fact in facts)),
    )


def _with_whole_flags(sentences: str) -> Content:
    """Mark up each flag, so that a browser does not break a line between its hyphens and name."""
    parts = re.split(r"(?<=[ (])(--[a-z-]{1,20})", sentences)
    return (tag("span", part, class_="flag") if at % 2 else part for at, part in enumerate(parts))


def _figure(chart: Chart) -> Markup:
    note = tag("p", _with_whole_flags(chart.note), class_="muted")
    caption = tag("figcaption", tag("h2", chart.title), note)
    return tag("figure", caption, drawn(chart).svg())


def _scrolling(name: str, content: Content, kind: str = "scroll") -> Markup:
    return tag("div", content, class_=kind, tabindex=0, role="region", aria_label=name)


def _view(view: View) -> Markup:
    count = view.length
    columns = [each._replace(cells=each.cells[:_MOST_VIEW_ROWS]) for each in view.columns]
    headings = (tag("th", c.name.replace("_", " "), class_=c.kind, scope="col") for c in columns)
    cells = ([tag("td", cell, class_=c.kind) for cell in displayed(c, TIMES)] for c in columns)
    rows = (tag("tr", row) for row in zip(*cells, strict=True))
    table = tag("table", tag("thead", tag("tr", headings)), tag("tbody", rows))
    part = f" (the first {_MOST_VIEW_ROWS} of {count:,})" if count > _MOST_VIEW_ROWS else ""
    return tag("section", tag("h2", view.name + part), _scrolling(view.name, table, "scroll view"))


def _pairing(pairing: Pairing) -> Markup:
    """Return the hidden section that sets a unit beside its peers.

    The script fills and shows it.
    """
    choice = tag(
        "label", f"Choose a {pairing.sides[0]} ", tag("select", id="choice", autocomplete="off")
    )
    content = tag("h2", pairing.title), tag("p", choice, class_="controls"), tag("div", id="chosen")
    return tag("section", content, id="pairing", hidden="")


def _table(findings: Presentation) -> Markup:
    search = "Search units and peers"
    controls = (
        tag("input", id="search", type="search", placeholder=search, aria_label=search),
        tag("span", "A heading sorts.", id="hint", class_="muted"),
    )
    paging = (
        tag("button", "Previous", id="previous"),
        tag("span", id="position", aria_live="polite"),
        tag("button", "Next", id="next"),
    )
    table = _scrolling("All results", tag("table", tag("thead"), tag("tbody"), id="units"))
    file = f"{findings.main.name}.csv"
    return tag(
        "section",
        tag("h2", "All results"),
        tag("noscript", tag("p", f"The table needs JavaScript. The same figures are in {file}.")),
        tag("p", controls, class_="controls"),
        tag("div", table, tag("p", paging, class_="controls", id="paging")),
        tag("p", tag("span", id="printed"), f" All rows are in {file}.", class_="muted on-paper"),
        id="results",
    )


def _proof(findings: Presentation, certified: bool) -> Markup:
    estimated = [f"{name}.csv" for name, each in findings.standings.items() if each == "estimated"]
    but = f", apart from {listed(estimated)}," if estimated else ""
    claim: Content = "This report was written without certificates, so it cannot be verified."
    if certified:
        claim = (
            f"Every figure in this report's CSV files{but} rests on a certificate, which ",
            tag("code", "fdhcg verify"),
            " checks in exact arithmetic. This page rounds them.",
        )
    caveat = (
        f"No proof covers the estimates in {listed(estimated or [''])}, here or wherever this page "
        "shows them. They rest on statistical assumptions, and most also on random draws."
    )
    paragraphs = tag("p", claim, id="proof"), estimated and tag("p", caveat, id="estimates")
    return tag("section", tag("h2", "What is proven"), paragraphs)


def _method(drawings: Sequence[Drawing], source: str) -> Markup:
    passages = [passage for each in drawings for passage in each.method]
    references = sorted({entry for passage in passages for entry in passage.references})
    name, *options = (word for each in drawings for word in each.command)
    return tag(
        "section",
        tag("h2", "Method"),
        tag("p", " ".join(passage.text for passage in passages), id="method"),
        tag("h3", "Options used"),
        tag("p", tag("code", shlex.join(["fdhcg", name, source, *options]), id="command")),
        tag("h3", "References"),
        tag("ul", (tag("li", entry) for entry in references), id="references"),
    )
