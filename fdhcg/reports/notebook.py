"""A result in a notebook. It has no script and no style sheet, so it cannot touch the page."""

from collections.abc import Sequence

from fdhcg.model.drawing import Chart
from fdhcg.reports.canvas import FONT, INK, WIDTH
from fdhcg.reports.charts import drawn
from fdhcg.reports.markup import tag


def notebook_html(summary: str, charts: Sequence[Chart], tables: Sequence[str]) -> str:
    """Return the HTML that a notebook shows: the summary, the charts and the tables' names."""
    figures = (
        tag(
            "div",
            tag("div", chart.title, style="font-weight:600"),
            tag("div", chart.note, style="font-size:12px;margin-bottom:6px"),
            drawn(chart).svg(style="max-width:100%;height:auto"),
            style=f"flex:0 1 {WIDTH}px;min-width:0",
        )
        for chart in charts
    )
    return str(
        tag(
            "div",
            tag("div", summary, style="font-size:16px"),
            tag("div", figures, style="display:flex;flex-wrap:wrap;gap:20px;margin:14px 0"),
            tag("div", f"Tables: {', '.join(tables)}.", style="font-size:12px"),
            # Or else MathJax would typeset what stands between two names with a $ in them.
            class_="tex2jax_ignore mathjax_ignore",
            style=f"font:14px/1.4 {FONT};color:{INK};background:#fff;padding:14px",
        )
    )
