"""The scores in sentences and charts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import compress, filterfalse, repeat
from math import inf
from operator import countOf
from typing import Any

from fdhcg.analyses.compatibility import refusal, traits_of
from fdhcg.analyses.measures.measure import Measure, Score
from fdhcg.analyses.score_list import ScoreList
from fdhcg.analyses.scores import Scores
from fdhcg.model.drawing import Chart, Dots, Drawing, Histogram, Scatter, Tone
from fdhcg.model.feedback import Feedback, OptionChanges
from fdhcg.model.figures import as_decimals, score_text
from fdhcg.model.findings import Column, Section, Sheet
from fdhcg.model.hull import Hull
from fdhcg.model.packed import Ratios, units_held
from fdhcg.model.presentation import Ranking, Summary
from fdhcg.model.study import Study
from fdhcg.model.wording import listed, plural, some
from fdhcg.presentation.averages import Average, chart_note, leaves_out
from fdhcg.presentation.hulls import hull_wording
from fdhcg.presentation.measures import Verdict, measure_warnings, verdicts_of, wording_of
from fdhcg.presentation.plotting import floats, sizes
from fdhcg.presentation.portfolios import beside_portfolios, design_view, designed_peers, most_used
from fdhcg.presentation.presenter import Presenter
from fdhcg.presentation.staircase import draw_staircase

_TONES: dict[str, Tone] = {"inefficient": "main", "efficient": "good", "not proven": "contrast"}
_ON_SIZE = {
    Hull.FRH: "Few portfolios of whole units fit inside a small unit, so it is harder to beat.",
    Hull.FDH: "A unit of unusual size or mix has few to be compared with, so it is harder to beat.",
    Hull.VRS: "The smallest and the largest units have few peers, so they are harder to beat.",
}
_ZERO = Decimal(0)
_FEWEST_TO_TELL_APART = 10  # With fewer units, it is no surprise if most are efficient.


class ScoresPresenter(Presenter[Scores, Score]):
    def warnings(self) -> Iterator[str]:
        table = self.study.table
        matching = "Doing nothing matches" if self._may_do_nothing else "Any unit makes as much as"
        if idle := [repr(table.names[unit]) for unit in sorted(self._idle)]:
            yield (
                f"no output above zero in {some(idle)}. {matching} such a unit, so its score says "
                "little, and the summary's average leaves it out. If 0 stands for a missing "
                "figure, delete the row."
            )
        with_zeros = filter(self.analysis.measure.overlooked, self.analysis.cases)
        yield from measure_warnings(
            self.analysis.measure, filterfalse(self._idle.__contains__, with_zeros)
        )

    def advise(self, feedback: Feedback) -> None:
        study, panel = self.study, self.study.table.panel
        if panel is None or study.model.group or study.reference:
            return
        of = f" of {panel.unit.name!r}" if panel.unit else ""
        note = (
            f"The table looks like a panel{of} by {panel.period.name!r}, and all periods are "
            "pooled into one frontier."
        )
        if not refusal({**self.traits, "--group": ""}):
            by_period = feedback.rerun(panel.file, {"group": panel.period})
            note += f" For a frontier of each period:\n  {by_period}"
        # Both of these change the units' names, and would clash with other preparing.
        names_units = study.technology or len(self.analysis.cases) < len(study.table.names)
        # They might also leave a covariate with one value, or with several for one unit.
        if not (self.request.reading.prepares or names_units or study.table.covariates):
            one_period = feedback.rerun(panel.file, {"where": (panel.last_period,)})
            note += f"\nTo score one period:\n  {one_period}"
            if panel.unit:
                averages = feedback.rerun(panel.file, {"average_by": (panel.unit,)})
                note += f"\nTo average each unit's periods:\n  {averages}"
        if panel.unit and self._has_an_index():
            changes: OptionChanges = {"id": (panel.unit,), "period": panel.period}
            note += (
                f"\nFor the change over time:\n  {feedback.rerun(panel.file, changes, 'malmquist')}"
            )
        feedback.note(note)

    def _has_an_index(self) -> bool:
        """Whether malmquist would accept this study's data and options."""
        study, shared = self.study, replace(self.request, analyses=self.request.analyses[:1])
        has_free_input = bool(set(study.table.inputs) - set(study.model.fixed))
        traits = dict(traits_of(shared, study, "malmquist"))
        traits |= {"--bootstrap": ""} if "--bootstrap" in self.traits else {}
        return has_free_input and not refusal(traits)

    @cached_property
    def _idle(self) -> set[int]:
        """The units that make no output. One with some of the last that adds up is none of them."""
        rows, variables = self.study.table.rows, self.study.variables
        outputs = range(self.study.table.capped, len(variables.signs))
        last = max(set(outputs) - variables.ratios, default=outputs[-1])
        doubtful = [unit for unit in self.analysis.cases if rows[unit][last] <= _ZERO]
        return set(filter(self._is_idle, doubtful))

    def _is_idle(self, unit: int) -> bool:
        """Tell whether the unit makes no output, so that its score says little."""
        study = self.study
        outputs = study.table.rows[unit][study.table.capped :]
        if study.variables.ratios:
            outputs = (
                tuple(
                    y
                    for at, y in enumerate(outputs, study.table.capped)
                    if at not in study.variables.ratios
                )
                or outputs
            )
        # A loss can still shrink, where the measure moves the outputs.
        return (
            max(outputs) <= 0 if self.analysis.measure.orientation == "input" else not any(outputs)
        )

    @property
    def _may_do_nothing(self) -> bool:
        return -1 not in self.study.model.hull.convexity

    def summarise(self, found: Sequence[Score], section: Section) -> Summary:
        found = ScoreList.of(found)
        statuses, verdicts = set(found.statuses), verdicts_of(self.analysis.measure, found)
        shown = [section["dmu"].headed("unit"), section["score"]]
        if self.analysis.measure.sense < 0 and any(section["efficiency"].cells):
            shown.append(section["efficiency"])
        if "limit" in statuses:
            shown.append(section["bound"])
        shown.append(section["score_exact"].headed("exact"))
        if statuses != {"optimal"}:
            shown.append(section["status"])
        views = [design_view(self.analysis.names, found)] if self.study.technology else []
        sentences = [
            *self._how_many_are_efficient(found, verdicts),
            *self._gains(found),
            *_endings(found),
            *self._too_many_columns(verdicts),
            *self._few_apart(verdicts),
        ]
        return Summary([*shown, section["peers"]], views, sentences)

    def _how_many_are_efficient(
        self, found: ScoreList, verdicts: Sequence[Verdict]
    ) -> Iterator[str]:
        study = self.study
        efficient = list(compress(self.analysis.cases, map("efficient".__eq__, verdicts)))
        verb = "is" if 1 in (len(efficient), len(found)) else "are"
        state = "at or beyond the reference frontier" if study.has_outsiders else "efficient"
        if study.model.group is not None:
            state += " within its group" if verb == "is" else " within their groups"
        undecided = countOf(zip(verdicts, found.statuses, strict=True), ("open", "limit"))
        doubt = f", and a limit left that open for {undecided:,} more" if undecided else ""
        yield f"{len(efficient):,} of {plural(len(found), 'unit')} {verb} {state}{doubt}."
        if alone := sum(map(is_alone, repeat(study), efficient)):
            yield f"That counts {plural(alone, 'unit')} with no other to be compared with."

    def _too_many_columns(self, verdicts: Sequence[Verdict]) -> Iterator[str]:
        """Remark on it if a third of the units or more are efficient among too few peers."""
        study, table = self.study, self.study.table
        columns = len(table.variables)
        # The rule of thumb of Cooper, Seiford and Tone.
        needed = max(3 * columns, table.capped * len(table.outputs))
        if columns <= 2 or study.technology:  # No study can do with fewer columns.
            return
        if not study.reference_set.groups and len(study.reference_set.members(())) >= needed:
            return
        compared_with = [
            len(study.reference_set.members(study.reference_set.peers_of(unit).where))
            for unit, verdict in zip(self.analysis.cases, verdicts, strict=True)
            if verdict == "efficient"
        ]
        few = [count for count in compared_with if 0 < count < needed]
        if 3 * len(few) < len(verdicts):
            return
        units = plural(max(few), "reference unit" if study.has_outsiders else "unit")
        if study.reference_set.groups:
            units = f"a group of {units}{' or fewer' if min(few) < max(few) else ''}"
        yield (
            f"The {columns:,} columns are too many for {units}, so a unit can easily look "
            f"efficient: a rule of thumb asks for {needed:,} units or more."
        )

    def _few_apart(self, verdicts: Sequence[Verdict]) -> Iterator[str]:
        """Remark on it if most units are efficient on FRH, and suggest other hulls."""
        study = self.study
        if (
            not study.model.hull.whole_copies
            or study.technology
            or len(verdicts) < _FEWEST_TO_TELL_APART
        ):
            return
        if 2 * verdicts.count("efficient") <= len(verdicts):
            return
        advice = []
        if "--compare" not in self.traits:
            advice.append("--compare sets the classical hulls beside it")
        if not refusal({**self.traits, "--hull": Hull.VRS}):
            advice.append("--hull vrs scores against convex mixes")
        remark = "With most units efficient, FRH tells few apart here"
        yield f"{remark}: {', and '.join(advice)}." if advice else f"{remark}."

    def _gains(self, found: ScoreList) -> Iterator[str]:
        """Say what the inefficient units could gain on average, and what that leaves out."""
        measure, wording = self.analysis.measure, wording_of(self.analysis.measure)
        shortfalls, cases = measure.shortfalls(found.values), self.analysis.cases
        beaten = [row for row, top in enumerate(shortfalls.tops) if top > 0]
        rows = [row for row in beaten if cases[row] not in self._idle]
        gaps, idle = self._by_name(shortfalls, rows), len(beaten) - len(rows)
        limited = "limit" in map(found.statuses.__getitem__, rows)
        if not gaps:
            if idle:
                beating = "Doing nothing beats" if self._may_do_nothing else "Others beat"
                yield f"{beating} {plural(idle, 'unit')} with no output."
            return
        average = Average(gaps)
        # Of two units, neither is the usual one.
        usual = average.usual if 2 * len(average.outliers) < average.count else average
        several = usual.count > 1
        gain = wording.gain(usual.mean, "their" if several else "its")
        gain += ", on average" if several else ""
        gain += ", or better" if limited else ""
        yield f"For {plural(usual.count, 'unit')}, {hull_wording(self.study).best} could {gain}."
        if usual is average and average.outliers:
            yield from average.carried("That average", wording.distance)
        else:
            yield from usual.skew(wording.distance)
        if usual is not average:
            apart = average.listed_outliers(wording.distance)
            yield f"That leaves out {apart}, far beyond the rest."
        yield from leaves_out(
            "That" if usual is average else "It also", "unit", {"with no output": idle}
        )

    def _by_name(self, values: Ratios, rows: Sequence[int]) -> dict[str, Decimal]:
        """The values in some rows, under their units' names."""
        names = map(self.analysis.names.__getitem__, rows)
        return dict(zip(names, as_decimals(values.taken(rows)), strict=True))

    def rank(self, section: Section) -> Ranking:
        sense, scores = self.analysis.measure.sense, floats(section["score"].cells)
        keys = [inf if score is None else sense * score for score in scores]
        return Ranking("least efficient", "units", keys)

    def draw(self, found: Sequence[Score], main: Sheet) -> Drawing:
        measure, cases = self.analysis.measure, self.analysis.cases
        name, values = plotted(measure, main)
        rows: dict[str, list[int]] = {kind: [] for kind in _TONES}
        verdicts = verdicts_of(measure, found := ScoreList.of(found))
        for row, (status, value) in enumerate(zip(found.statuses, values, strict=True)):
            if verdicts[row] == "efficient":
                rows["efficient"].append(row)
            elif value is not None:
                rows["inefficient" if status == "optimal" else "not proven"].append(row)
        efficient = "efficient or beyond" if self.study.has_outsiders else "efficient"
        headlines = [
            (f"{len(found):,}", "units scored" if found[1:] else "unit scored"),
            (f"{len(rows['efficient']):,}", efficient),
            *self._mean_and_worst(found, main[name]),
        ]
        charts = self._spread(name, values, rows) if values.count(None) < len(values) else []
        peers, held = None, units_held(found.portfolios)
        if "--dmu" in self.traits:
            peers = {peer for units in held for peer in units or ()}
        charts += *draw_staircase(self.study, cases, peers), *most_used(self.study, cases, held)
        pairing = beside_portfolios(cases, found.portfolios)
        details = [("exact score", "score_exact")]
        if "limit" in main["status"].cells:
            details.append(("exact bound", "bound_exact"))
        wording, holding = wording_of(measure), hull_wording(self.study).portfolio
        return Drawing(
            charts,
            [wording.method],
            "Efficiency report",
            f"Each unit is compared with portfolios, which hold {holding}. {wording.reading}",
            headlines,
            details=details,
            pairing=pairing._replace(designed=designed_peers(self.study, found)),
            verdicts=["" if each == "open" else each for each in verdicts],
        )

    def _mean_and_worst(self, found: ScoreList, column: Column) -> list[tuple[str, str]]:
        """Return the headlines with the mean and the worst of the proven scores."""
        values = column.cells
        if not isinstance(values, Ratios):  # Some efficiency is infinite.
            values = Ratios.of(cell if isinstance(cell, Fraction) else None for cell in values)
        cases = zip(self.analysis.cases, found.statuses, values.bottoms, strict=True)
        rows = [
            row
            for row, (unit, status, has_value) in enumerate(cases)
            if status == "optimal" and has_value and unit not in self._idle
        ]
        proven = self._by_name(values, rows)
        if not proven:
            return []
        # An efficiency is at least 0, so only high ones can carry a mean.
        average, worst = Average(proven), min if column.name == "efficiency" else max
        of = f" of {plural(len(proven), 'unit')}" if len(proven) < len(found) else ""
        without = f", without {listed(average.outliers)}" if average.outliers else ""
        # The exact value decides whether the worst is shown as 1.
        extreme = worst(proven.values())
        ties = values.taken(list(compress(rows, map(extreme.__eq__, proven.values()))))
        return [
            (score_text(average.usual.mean), f"mean {column.name}{of}{without}"),
            (score_text(worst(each or Fraction(0) for each in ties)), f"worst {column.name}{of}"),
        ]

    def _note_on_efficient(self) -> str:
        """Return the histogram's note, which warns of slacks unless the measure counts them."""
        measure = self.analysis.measure
        note = "Efficient units have a bar of their own: no portfolio improves on their score."
        if measure.sees_every_slack:
            return note
        note += " A portfolio may still do better than such a unit in some columns"
        if "--slacks" in self.traits:
            return f"{note}, and the table then calls it weak."
        refuses_slacks = refusal({**self.traits, "--slacks": ""})
        return f"{note}." if refuses_slacks else f"{note}, which --slacks shows."

    def _spread(self, name: str, values: Sequence[Any], rows: dict[str, list[int]]) -> list[Chart]:
        others = [values[row] for row in (*rows["inefficient"], *rows["not proven"])]
        uncounted = len(values) - sum(map(len, rows.values()))
        histogram = Histogram(
            "How the scores are spread",
            chart_note(self._note_on_efficient(), "unit", {"with no score": uncounted}),
            (name, "units"),
            others,
            ("efficient", len(rows["efficient"])),
            [1 if name == "efficiency" else 0] if others else [0, 1],
            apart_first=name == "score",
        )
        (axis, size), dots = sizes(self.study, self.analysis.cases), []
        for kind, tone in _TONES.items():
            drawn = [row for row in rows[kind] if values[row] is not None]
            points = [(size[row], values[row]) for row in drawn]
            dots.append(Dots(kind, points, [self.analysis.names[row] for row in drawn], tone))
        note = _ON_SIZE.get(self.study.model.hull, "A dot for each unit.")
        note = chart_note(note, "unit", {f"with no finite {name}": values.count(None)})
        return [histogram, Scatter("Scores against size", note, (axis, name), dots, is_size=True)]


def plotted(measure: Measure, main: Sheet) -> tuple[str, list[float | None]]:
    """Return the name and the values of what charts show: efficiency, or else the score."""
    name = "score" if measure.efficiency(measure.neutral) is None else "efficiency"
    return name, floats(main[name].cells)


def _endings(found: ScoreList) -> Iterator[str]:
    """Yield a sentence for each status other than optimal that some score has."""
    statuses = Counter(found.statuses)
    if statuses["limit"]:
        bounded = all(None not in (s.value, s.bound) for s in found if s.status == "limit")
        truth = "lies between the score and the bound" if bounded else "is not known"
        yield f"{plural(statuses['limit'], 'unit')} stopped at a limit: the true score {truth}."
    if count := statuses["infeasible"]:
        unmatched = f"{plural(count, 'unit')} cannot be matched by any portfolio (infeasible)"
        yield f"{unmatched}, which counts as beyond the frontier."
    if count := statuses["unbounded"]:
        yield f"{plural(count, 'unit')} had nothing to scale (unbounded)."


def is_alone(study: Study, unit: int) -> bool:
    """Whether the unit has no peer but itself."""
    peers = study.reference_set.members(study.reference_set.peers_of(unit).where)
    others = len(peers) - study.is_own_peer(unit)
    return not others and not study.technology
