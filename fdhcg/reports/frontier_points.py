"""The points of a frontier as rows of text."""

from decimal import Context, Decimal

from fdhcg.analysis.frontier import Frontier
from fdhcg.analysis.study import Study
from fdhcg.model.cells import by_name, portfolio_text
from fdhcg.reports.sheets import Sheet

_EXACT = Context(prec=2000)


def frontier_sheet(study: Study, frontier: Frontier) -> Sheet:
    """A column per input, in full, and last the portfolio."""
    inputs, names = study.table.inputs, study.peer_names
    columns = [*inputs, "peers" + "_" * ("peers" in inputs)]
    rows = []
    for point, portfolio in frontier.points.items():
        amounts = (amount * step for amount, step in zip(point, study.grid.steps, strict=False))
        cells = [format(_EXACT.divide(Decimal(x.numerator), x.denominator), "f") for x in amounts]
        cells.append(portfolio_text(by_name(portfolio, names)))
        rows.append(dict(zip(columns, cells, strict=True)))
    return Sheet(columns, rows)
