"""Tells the story of one unit's search, for `explain`."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from fdhcg.analysis.explanation import Explanation
from fdhcg.analysis.study import Study
from fdhcg.model.cells import decimal_text, peer_list, portfolio_text
from fdhcg.model.problem import Vector, dot
from fdhcg.reports.summary import plural
from fdhcg.search.cuts import Cut
from fdhcg.search.generated.groups import Column, Count
from fdhcg.search.generated.search import GeneratedSearch
from fdhcg.search.history import (
    Branched,
    Closed,
    Entered,
    Event,
    Fixed,
    Found,
    Node,
    PricedOut,
    Solved,
)

# A node's depth in the tree, its title, and what happened there.
Paragraph = tuple[int, str, list[str]]

_LISTED = 6


def _number(value: Fraction | float) -> str:
    number = float(decimal_text(Fraction(value)))
    return f"{number:.{10 if 1e4 <= abs(number) < 1e8 else 5}g}"


def _listing(items: Sequence[str]) -> str:
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return ", ".join(items[:_LISTED]) + more


class Narration:
    def __init__(self, study: Study, explanation: Explanation) -> None:
        self.study, self.explanation = study, explanation
        self.names, self.problem = study.peer_names, explanation.problem
        self.symbol = "θ" if study.options.sign > 0 else "φ"
        self.entries: Counter[str] = Counter()
        self.cuts = 0

    def opening(self) -> list[str]:
        table, explanation = self.study.table, self.explanation
        lines = [
            f"Unit {table.names[explanation.unit]}, {self.study.options.orientation} orientation. "
            f"Prices are u for {', '.join(table.inputs)} and v for {', '.join(table.outputs)}. "
            "A unit enters where its revenue -ux + vy is above 0."
        ]
        if explanation.start:
            lines.append(
                f"The master starts with {_listing([self.names[u] for u in explanation.start])}."
            )
        if explanation.dropped:
            lines.append(
                f"Left out beforehand as dominated: {plural(explanation.dropped, 'unit')}."
            )
        return lines

    def paragraphs(self) -> Iterator[Paragraph]:
        tree = self.explanation.tree
        return self._observed(tree) if isinstance(tree, Node) else self._generated(tree)

    def conclusion(self) -> str:
        score, name = self.explanation.score, self.study.table.names[self.explanation.unit]
        if score.value is None:
            stopped = "A limit stopped the search before any portfolio was found"
            return f"{stopped if score.status == 'limit' else 'No portfolio can match'} {name}."
        peers = portfolio_text(peer_list(score, self.names)) or "doing nothing"
        share = f"{float(_number(score.value * 100)):g}%"
        achieves = (
            f"makes at least its outputs with at most {share} of its inputs"
            if self.study.options.sign > 0
            else f"makes at least {share} of its outputs from no more than its inputs"
        )
        exact = f" = {score.value}" if score.value.denominator > 1 else ""
        verdict = f"{name} scores {_number(score.value)}{exact}: {peers} {achieves}"
        if score.status == "limit":
            return f"So far {verdict}. A limit stopped the search, so a better portfolio may exist."
        if score.value == 1:
            verdict = f"{name} is efficient, with score 1: {peers} {achieves}"
        return f"{verdict}, and no combination of whole units does better."

    def _scale(self, prices: Vector) -> Fraction:
        """The unit's scaled measures are made worth 1, or else a ray's largest price is."""
        steps = (*self.study.grid.steps, *(Fraction(1),) * len(prices))
        largest = max(price / step for price, step in zip(prices, steps, strict=False))
        return Fraction(dot(prices, self.problem.weights)) or largest or Fraction(1)

    def _prices(self, prices: Vector) -> str:
        grid, scale = self.study.grid, self._scale(prices)
        scaled = [_number(p / step / scale) for p, step in zip(prices, grid.steps, strict=False)]
        groups = [scaled[: grid.inputs], scaled[grid.inputs :]]
        groups += filter(None, [[_number(p / scale) for p in prices[len(grid.steps) :]]])
        parts = (group[0] if len(group) == 1 else f"[{', '.join(group)}]" for group in groups)
        return f"({', '.join('uvw'[: len(groups)])}) = ({', '.join(parts)})"

    def _score(self, t: Fraction) -> str:
        return _number(self.study.options.sign * t)

    def _observed(self, root: Node) -> Iterator[Paragraph]:
        pending: list[tuple[int, str, Node, dict[int, int]]] = [(0, "root", root, {})]
        while pending:
            depth, title, node, taken = pending.pop()
            lines = [
                line
                for kind, events in groupby(node.events, type)
                for line in self._tell(kind, list(events), node)
            ]
            if node.events and isinstance(branch := node.events[-1], Branched):
                unit = branch.take.unit
                level = taken.get(unit, 0) + branch.take.copies
                pending.append(
                    (depth + 1, f"{self.names[unit]} <= {level - 1}", branch.down, taken)
                )
                pending.append(
                    (depth + 1, f"{self.names[unit]} >= {level}", branch.up, taken | {unit: level})
                )
            elif not node.events or not isinstance(node.events[-1], Closed):
                lines.append("still open")
            yield depth, title, lines

    def _tell(self, kind: type, events: list[Event], node: Node) -> Iterator[str]:
        if kind is Entered:
            entered = [event for event in events if isinstance(event, Entered)]
            self.entries.update(self.names[event.unit] for event in entered)
            yield from map(self._entering, entered[:3])
            if entered[3:]:
                yield f"and so do {_listing([self.names[event.unit] for event in entered[3:]])}"
            return
        for event in events:
            match event:
                case Solved(None, prices):
                    yield f"infeasible; Farkas ray {self._prices(prices)}"
                case Solved(Fraction() as value, prices, copies):
                    yield f"{self._lp_value(value)}, {self._prices(prices)}{self._mix(copies)}"
                case PricedOut(prices, losses):
                    scale = self._scale(prices)
                    gains = [
                        f"{self.names[u]} ({_number(-loss / scale)})" for u, loss in losses.items()
                    ]
                    yield f"priced out: {_listing(gains)}"
                case Fixed(_, units):
                    listed = _listing([self.names[unit] for unit in units])
                    yield f"too costly at the latest prices: {listed}"
                case Cut():
                    self.cuts += 1
                    yield self._cut(event)
                case Found(portfolio, value):
                    peers = portfolio_text(
                        [(self.names[u], k) for u, k in sorted(portfolio.items())]
                    )
                    yield f"new best: {peers}, {self.symbol} = {self._score(value)}"
                case Closed(None):
                    yield "closed: no unit that fits can complete a better portfolio"
                case Closed(tuple() as prices):
                    known = any(isinstance(e, Solved) and e.prices == prices for e in node.events)
                    which = (
                        "these prices" if known else f"the earlier prices {self._prices(prices)}"
                    )
                    yield f"closed: {which} rule out a better portfolio"

    def _entering(self, event: Entered) -> str:
        cuts = event.column[len(self.study.grid.steps) :]
        gain = _number(event.gain / self._scale(event.prices))
        coefficients = (
            f", with F = {', '.join(str(-entry) for entry in cuts[:_LISTED])}" if cuts else ""
        )
        revenue = "-ux + vy + wF" if cuts else "-ux + vy"
        return f"{self.names[event.unit]} enters: {revenue} = {gain} > 0{coefficients}"

    def _lp_value(self, t: Fraction) -> str:
        return f"{self.symbol} = {self._score(t)}"

    def _mix(self, copies: Mapping[Any, float | Fraction]) -> str:
        parts = [f"{_number(x)}*{self._column(column)}" for column, x in copies.items()]
        return (
            f", with {' + '.join(parts[:_LISTED])}{' + ...' * bool(parts[_LISTED:])}"
            if parts
            else ""
        )

    def _column(self, column: Column) -> str:
        if isinstance(column, int):
            return self.names[column]
        measures = column.point[: len(self.study.table.measures)]
        name = self.study.technology[column.production_set].name
        return f"{name}({', '.join(map(_number, measures))})"

    def _cut(self, cut: Cut) -> str:
        """In the paper's form, Σ F·λ >= F(the unit's own caps and demand), rounding up."""
        table, steps = self.study.table, self.study.grid.steps
        earlier = [f"F{n}" for n in range(1, len(cut.multipliers) - len(steps) + 1)]
        terms = []
        for row, name in enumerate((*table.measures, *earlier)):
            if (
                factor := Fraction(cut.multipliers[row], cut.divisor)
                / (steps[row : row + 1] or [1])[0]
            ):
                size = factor if factor.denominator < 10**4 else _number(factor)
                terms.append(f"{'-' if row < len(table.inputs) else '+'} {size} {name}")
        return f"cut F{len(earlier) + 1} = ceil({' '.join(terms).removeprefix('+ ')})"

    def _generated(self, search: GeneratedSearch) -> Iterator[Paragraph]:
        for visit in search.visits:
            bound, lp = search.lp_bound(visit), visit.lp
            value = "" if bound is None else f"{self._lp_value(bound)}, "
            lines = [f"{value}{self._prices(lp.prices)}{self._mix(lp.copies) if value else ''}"]
            if visit.branch is None:
                lines.append("closed: these prices rule out a better portfolio")
            yield (
                len(visit.counts),
                self._count(visit.counts[-1]) if visit.counts else "root",
                lines,
            )

    def _count(self, count: Count) -> str:
        if isinstance(count.group, int):
            return f"{self.names[count.group]} {'<=' if count.sign > 0 else '>='} {count.limit}"
        source = self.study.technology[count.group.production_set]
        tightest = {(at, low is None): (at, low, high) for at, low, high in count.group.ranges}
        ranges = [
            f"{source.variables[at]} {f'<= {high}' if low is None else f'>= {low}'}"
            for at, low, high in tightest.values()
        ]
        box = f" with {_listing(ranges)}" if ranges else ""
        return f"at {'most' if count.sign > 0 else 'least'} {count.limit} from {source.name}{box}"
