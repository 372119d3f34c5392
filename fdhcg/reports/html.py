"""report.html and the frontier's plot, from templates with escaping on."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

import jinja2

from fdhcg._version import __version__
from fdhcg.model.cells import by_name, decimal_text, peer_list
from fdhcg.reports import charts
from fdhcg.reports.charts import Axis, Plot
from fdhcg.reports.sheets import Findings, Sheet
from fdhcg.reports.summary import efficiencies, most_used_peers, summarise, uncertified

_MOST_DOTS = 2000
_MOST_PANELS = 10
_DRAWABLE = 1e-150, 1e150


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["frame"] = charts
    environment.filters["tick"] = lambda value: (
        f"{value:,.8g}" if abs(value) < 1e6 else f"{value:.4g}"
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def html_report(findings: Findings, source: str, certified: bool) -> str:
    study = findings.study
    page = _templates().get_template("report.html")
    return page.render(
        source=source,
        version=__version__,
        study=study,
        summary=summarise(findings),
        certified=certified,
        uncertified=uncertified(findings),
        histogram=charts.histogram(efficiencies(findings)),
        peers=most_used_peers(findings)[:10],
        staircase=_staircase(findings),
        influence=findings.influence.rows[:10] if study.options.influence else [],
        data=_page_data(findings),
    )


def _page_data(findings: Findings) -> dict[str, Any]:
    """Compact rows for the page's script, which draws one page of the table at a time."""
    study, measures = findings.study, findings.study.table.measures
    wanted = "dmu", "score", "score_exact", "efficiency", "status", "bound", "peers"
    further = "super_score", "super_status", "fdh", "vrs", "crs", "efficiency_class"
    columns = [column for column in wanted + further if column in findings.scores.columns]
    units = []
    for result, row, duals in zip(
        findings.results, findings.scores.rows, findings.duals.rows, strict=True
    ):
        peers = peer_list(result.score, study.peer_names)
        targets: Sequence[Fraction] = ()
        if result.slacks:
            targets = result.slacks.targets
            peers = by_name(result.slacks.portfolio, study.peer_names)
        elif result.score.portfolio is not None:
            targets = findings.usage(result.score)
        details = {
            "actual": list(map(str, study.table.rows[result.unit])),
            "target": list(map(decimal_text, targets)),
            "price": [price and f"{float(price):.6g}" for price in list(duals.values())[1:-1]],
            "peers": [(name, str(copies)) for name, copies in peers],
            "designs": [
                ", ".join(f"{name} {decimal_text(x)}" for name, x in design.values.items() if x)
                for design in result.score.designs
            ],
        }
        units.append([*(row[column] for column in columns), *details.values()])
    return {
        "columns": [*columns, "actual", "target", "price", "portfolio", "designs"],
        "measures": measures,
        "inputs": len(study.table.inputs),
        "fixed": study.options.fixed,
        "orientation": study.options.orientation,
        "units": units,
    }


def _staircase(findings: Findings) -> dict[str, Any] | None:
    study = findings.study
    if len(study.table.measures) != 2:
        return None
    units, reference = (
        [(float(x), float(y)) for x, y in table.rows]
        for table in (study.table, study.reference or study.table)
    )
    corners = charts.undominated(reference)
    if not corners or not _drawable([value for point in units + reference for value in point]):
        return None
    x = Axis.covering(
        study.table.inputs[0], 0, 1.05 * max(x for x, _ in units + corners), vertical=False
    )
    reach = x.ticks[-1]
    frh = charts.replicated(corners, reach)
    slope = max(y / x for x, y in corners)
    top = max(y for _, y in units + (frh or corners) + corners)
    plot = Plot(x, Axis.covering(study.table.outputs[0], 0, 1.05 * top, vertical=True))
    end = min(reach, plot.y.ticks[-1] / slope)
    stride = -(-len(units) // _MOST_DOTS)
    return {
        "plot": plot,
        "crs": [(0, 0), (end, end * slope)],
        "fdh": charts.stairs(corners, reach),
        "frh": frh and charts.stairs(frh, reach),
        "units": list(zip(study.table.names, units, strict=True))[::stride],
    }


def _drawable(values: Sequence[float]) -> bool:
    return all(not value or _DRAWABLE[0] < value < _DRAWABLE[1] for value in values)


def frontier_svg(dmu: str, inputs: Sequence[str], actual: Sequence[float], points: Sheet) -> str:
    """One panel for each pair of inputs."""
    vectors = [[min(float(row[name]), _DRAWABLE[1]) for name in inputs] for row in points.rows]
    labels = [row[points.columns[-1]] for row in points.rows]

    def axis(at: int, vertical: bool) -> Axis:
        values = [actual[at], *(vector[at] for vector in vectors)]
        margin = (max(values) - min(values)) / 20
        return Axis.covering(
            inputs[at], max(min(values) - margin, 0), max(values) + margin, vertical=vertical
        )

    panels = [
        {
            "plot": Plot(axis(a, False), axis(b, True)),
            "actual": (actual[a], actual[b]),
            "points": [(label, v[a], v[b]) for label, v in zip(labels, vectors, strict=True)],
        }
        for a, b in list(combinations(range(len(inputs)), 2))[:_MOST_PANELS]
    ]
    return _templates().get_template("frontier.svg").render(dmu=dmu, panels=panels)
