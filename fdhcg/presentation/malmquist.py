"""The Malmquist indices in sentences, and their means by period."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from typing import cast

from fdhcg.analyses.compatibility import refusal
from fdhcg.analyses.malmquist import Distances, Malmquist
from fdhcg.model.drawing import Drawing
from fdhcg.model.feedback import Feedback
from fdhcg.model.figures import signed_percent
from fdhcg.model.findings import Column, Section, Sheet, number, text, whole
from fdhcg.model.hull import Hull
from fdhcg.model.labels import in_order
from fdhcg.model.presentation import Ranking, Summary, View
from fdhcg.model.wording import plural, some
from fdhcg.presentation.averages import Average, geometric_mean, logarithm
from fdhcg.presentation.malmquist_charts import (
    describe_method,
    draw_changes,
    shown_indices,
    why_indices_differ,
)
from fdhcg.presentation.measures import measure_warnings, wording_of
from fdhcg.presentation.presenter import Presenter

_HEADINGS = {
    "malmquist": "malmquist",
    "efficiency_change": "efficiency",
    "technical_change": "technical",
    "crs_malmquist": "crs",
    "pure_change": "pure",
    "scale_change": "scale",
}


_VISIBLE_CHANGE = Decimal("0.0005")
_NO_OUTPUT = "there is no output above zero for {}."
_NO_RATIO = "a score is 0 or unbounded for {}, because of zeros in the data."
_FAR_OUTSIDE = "{} lies so far beyond a frontier that its efficiency would be infinite or negative."
_OUTSIDE_OWN = "no portfolio of the same period's frontier matches {}."
_OUTSIDE_OTHER = "no portfolio of the other period matches {}."


class MalmquistPresenter(Presenter[Malmquist, Distances]):
    def advise(self, feedback: Feedback) -> None:
        feedback.note(f"Periods, in order: {some(self.analysis.periods, 30)}.")
        if alone := [repr(name) for name in self._alone()]:
            feedback.note(
                f"Never in two successive periods, so only part of the frontiers: {some(alone)}."
            )

    def _alone(self) -> list[str]:
        """Return the units that are never in two successive periods."""
        paired = {self.study.table.subjects[row] for row in self.analysis.cases}
        return [name for name in self.analysis.followed if name not in paired]

    def warnings(self) -> Iterator[str]:
        yield from self._columns_of_zeros()
        yield from measure_warnings(self.analysis.measure, self.analysis.cases)
        if self._gaps_matter:
            yield f"there is {self._on_gaps()}"

    @cached_property
    def _gaps(self) -> list[str]:
        """Each stretch of periods that a unit lacks between its first and its last."""
        periods = self.analysis.periods
        turns = {period: at for at, period in enumerate(periods)}
        present: dict[str, list[int]] = {name: [] for name in self.analysis.followed}
        for name, period in zip(self.study.table.subjects, self.analysis.period, strict=True):
            if name in present:
                present[name].append(turns[period])
        return [
            f"{name!r} in {periods[before + 1]}"
            + (f" to {periods[after - 1]}" if after - before > 2 else "")
            for name, own in present.items()
            for before, after in pairwise(sorted(own))
            if after - before > 1
        ]

    @property
    def _gaps_matter(self) -> bool:
        """Whether gaps are common enough to warn of. Rarer ones get a sentence in the summary."""
        return 100 * len(self._gaps) >= len(self.analysis.pairs)

    def _on_gaps(self) -> str:
        return (
            f"no row for {some(self._gaps)}. The change across such a gap has no index, so it is "
            "in none of the averages."
        )

    def _columns_of_zeros(self) -> Iterator[str]:
        """Warn of a column that is all 0 in some periods only, as if it was not collected."""
        for table in filter(None, (self.study.table, self.study.reference)):
            periods = table.labels[self.analysis.column]
            for at, name in enumerate(table.variables):
                used = {period for period, row in zip(periods, table.rows, strict=True) if row[at]}
                if used and (empty := in_order(set(periods) - used)):
                    where = " in the reference table" if table is self.study.reference else ""
                    yield (
                        f"{name!r} is 0 for all of {some(empty)}{where}, though not in other "
                        "periods. Across that break an index is undefined or misleading. If the "
                        "figure was not collected, leave out that column or that period."
                    )

    def summarise(self, found: Sequence[Distances], section: Section) -> Summary:
        status = section["status"]
        indices = [section[name].headed(_HEADINGS[name]) for name in shown_indices(self.analysis)]
        shown = [section["dmu"].headed("unit"), section["from"], section["to"], *indices]
        if set(status.cells) != {"optimal"}:
            shown.append(status)
        rows = [at for at, each in enumerate(status.cells) if each == "optimal"]
        sentences = [
            *self._means(section, rows),
            *self._crs_mean(section, rows),
            *self._undefined(found, status),
        ]
        if alone := self._alone():
            sentences.append(f"{plural(len(alone), 'unit')} never had two successive periods.")
        if self._gaps and not self._gaps_matter:
            sentences.append(f"There is {self._on_gaps()}")
        views = [self._by_period(status, indices)]
        return Summary(shown, views, sentences, list(self._disagreement(section, rows)))

    def _average(self, column: Column, rows: Iterable[int]) -> Average:
        """Average the logarithms of an index, each named for the later of its two observations."""
        pairs, cells = self.analysis.pairs, cast(Sequence[Fraction], column.cells)
        logarithms = {self.analysis.name(pairs[at][1]): logarithm(cells[at]) for at in rows}
        return Average({name: Decimal(each) for name, each in logarithms.items()})

    def _means(self, section: Section, rows: Sequence[int]) -> Iterator[str]:
        if not rows:
            return
        index, efficiency, frontier = (
            self._average(section[name], rows)
            for name in ("malmquist", "efficiency_change", "technical_change")
        )
        total = len(self.analysis.pairs)
        changes = (
            plural(total, "change") if len(rows) == total else f"{len(rows):,} of {total:,} changes"
        )
        yield (
            f"Over {changes} from one period to the next, productivity moved by "
            f"{_growth(index.mean)} on average: {_growth(efficiency.mean)} from efficiency and "
            f"{_growth(frontier.mean)} from the frontier."
        )
        yield from index.carried("That average", _growth)
        if self.analysis.scale:
            pure, scale = (self._average(section[n], rows) for n in ("pure_change", "scale_change"))
            yield (
                f"Efficiency under CRS moved by {_growth(pure.mean + scale.mean)}: "
                f"{_growth(pure.mean)} pure, under VRS, and {_growth(scale.mean)} from scale."
            )
            if (hull := self.study.model.hull) is not Hull.CRS:
                yield (
                    f"Pure times scale is no factor of the {hull.upper()} index, whose technical "
                    f"change is that of {hull.upper()}. For three parts that multiply to one "
                    "index, use --hull crs."
                )

    @property
    def _under_crs(self) -> str:
        return "Under CRS" if self.study.model.hull.is_convex else "With fractions of units (CRS)"

    def _crs_mean(self, section: Section, rows: Sequence[int]) -> Iterator[str]:
        crs = section["crs_malmquist"]
        defined = [at for at, cell in enumerate(crs.cells) if cell is not None]
        if not defined or self.study.model.hull is Hull.CRS:
            return
        overall = self._average(crs, defined)
        wider = (
            f"{_growth(overall.mean)} over the {plural(len(defined), 'change')} that it measures"
        )
        if not rows:
            yield f"{self._under_crs}, productivity moved by {wider}."
        else:
            same = _growth(self._average(crs, rows).mean)
            both = same if len(rows) == len(defined) else f"{same} over the same, and {wider}"
            yield f"{self._under_crs} it is {both}."
        yield from overall.carried("The CRS average", _growth)

    def _disagreement(self, section: Section, rows: Sequence[int]) -> Iterator[str]:
        """Warn if the mean index and the mean CRS index point in opposite directions."""
        if not rows:
            return
        own, crs = (self._average(section[n], rows).mean for n in ("malmquist", "crs_malmquist"))
        if own * crs < 0 and min(abs(own), abs(crs)) >= _VISIBLE_CHANGE:
            hull = self.study.model.hull
            ways = (
                ("with whole copies", "with fractions of units")
                if hull.whole_copies
                else (f"under {hull.upper()}", "under CRS")
            )
            yield (
                f"the CRS index points the other way: productivity moved by {_growth(own)} "
                f"{ways[0]}, but by {_growth(crs)} {ways[1]}. {why_indices_differ(hull)} Compare "
                "the columns malmquist and crs_malmquist before you quote either."
            )

    def _undefined(self, found: Sequence[Distances], status: Column) -> Iterator[str]:
        """Say why some changes have no index, with a sentence for each cause."""
        distances = dict(zip(self.analysis.cases, found, strict=True))
        causes: dict[str, list[int]] = {}
        for pair, ending in zip(self.analysis.pairs, status.cells, strict=True):
            if ending == "undefined":
                cause, row = self._cause(pair, distances)
                causes.setdefault(cause, []).append(row)
        subjects, periods = self.study.table.subjects, self.analysis.period
        for cause, rows in causes.items():
            places = some([f"{subjects[row]} in {periods[row]}" for row in dict.fromkeys(rows)], 3)
            changes = plural(len(rows), "change")
            yield f"For {changes} the index is undefined: {cause.format(places)}"
            # Across a column of zeros it would give a figure, but not a meaningful one.
            helps = cause in (_OUTSIDE_OTHER, _FAR_OUTSIDE) and self.analysis.base != "global"
            helps = helps and not any(self._columns_of_zeros())
            helps = helps and not refusal({**self.traits, "--base": "global"})
            if helps and self._global_scores_are_positive():
                yield "A global base (--base global) avoids that."
        if limited := status.cells.count("limit"):
            yield f"For {plural(limited, 'change')} a limit stopped a search."

    def _global_scores_are_positive(self) -> bool:
        """Tell whether no score can be 0, as it could if some peer used only fixed inputs."""
        measure, rows = self.analysis.measure, self.study.peer_table.rows
        free = [
            at for at in range(len(self.study.table.inputs)) if at not in self.study.variables.fixed
        ]
        shrinks_inputs = measure.sense > 0 or measure.orientation == "input"
        return not shrinks_inputs or all(any(row[at] for at in free) for row in rows)

    def _cause(self, pair: tuple[int, int], distances: dict[int, Distances]) -> tuple[str, int]:
        """Why a change has no index, and the row that is to blame."""
        table, period = self.study.table, self.analysis.period
        for row in pair:
            if max(outputs := table.rows[row][table.capped :]) <= 0 and (
                self.analysis.measure.orientation == "input" or not any(outputs)
            ):
                return _NO_OUTPUT, row
        adjacent = self.analysis.base != "global"
        frontiers = [period[row] for row in pair] if adjacent else [None]
        terms = [(row, period[row]) for row in pair] + list(product(pair, frontiers))
        failed = [
            (row, frontier, score)
            for row, frontier in terms
            for score in distances[row][frontier]
            if score and self.analysis.efficiency(score) is None
        ]
        for row, _, score in failed:
            if score.status == "unbounded":
                return _NO_RATIO, row
            if score.proven is not None and self.analysis.measure.efficiency(score.proven) == 0:
                return _NO_RATIO, row
        if matched := [row for row, _, score in failed if score.proven is not None]:
            return _FAR_OUTSIDE, matched[0]
        # A frontier of all periods holds the unit's own, so it matches whatever that one does.
        row, frontier, _ = failed[0]
        return (_OUTSIDE_OWN if frontier in (period[row], None) else _OUTSIDE_OTHER), row

    def _steps(self, status: Column) -> dict[str, list[int]]:
        """The rows whose indices are all defined, by the period that they start from."""
        steps: dict[str, list[int]] = {period: [] for period in self.analysis.periods[:-1]}
        for at, (before, _) in enumerate(self.analysis.pairs):
            if status.cells[at] == "optimal":
                steps[self.analysis.period[before]].append(at)
        return steps

    def _by_period(self, status: Column, indices: Sequence[Column]) -> View:
        steps = self._steps(status)
        means = (
            number(c.name, (geometric_mean(c, rows) for rows in steps.values())) for c in indices
        )
        columns = (
            text("from", steps),
            text("to", self.analysis.periods[1:]),
            whole("units", map(len, steps.values())),
        )
        title = "Geometric means, by period"
        if set(status.cells) != {"optimal"}:
            title += ", of the changes that have every index"
        return View(title, [*columns, *means], topic="the means by period")

    def rank(self, section: Section) -> Ranking:
        cells = section["malmquist"].cells
        keys = [-abs(logarithm(cell)) if isinstance(cell, Fraction) else 1.0 for cell in cells]
        return Ranking("largest", "changes", keys)

    def draw(self, found: Sequence[Distances], main: Sheet) -> Drawing:
        steps, labels = (
            list(self._steps(main["status"]).values()),
            [self.analysis.name(row) for _, row in self.analysis.pairs],
        )
        method = [
            wording_of(self.analysis.measure).method,
            *describe_method(self.analysis),
        ]
        return draw_changes(main, steps, labels, self.analysis, method)


def _growth(logarithm: Decimal) -> str:
    return signed_percent(logarithm.exp() - 1)
