"""The Malmquist index: each unit's change in productivity from one period to the next."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from itertools import pairwise
from math import isqrt
from typing import Literal, NamedTuple, Self

from fdhcg.analyses.analysis import Lead, proven
from fdhcg.analyses.measures.choice import MeasureOptions
from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.model.answer import Asking
from fdhcg.model.declared import Names, declares, option
from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.findings import Column, Section, Sheet, number, portfolios, rational, text
from fdhcg.model.hull import Hull
from fdhcg.model.labels import in_order
from fdhcg.model.question import Peers
from fdhcg.model.read_options import PERIOD, Wanted
from fdhcg.model.request import StudyOptions
from fdhcg.model.study import Study
from fdhcg.model.table import Table
from fdhcg.model.wording import some

_ROOTS = Context(prec=40)


class Distance(NamedTuple):
    """One row of the table against one frontier, on each hull that the index needs."""

    own: Score  # on the study's hull
    crs: Score
    vrs: Score | None = None  # for --scale, against the row's own period


# One row of the table against the frontier of a period, or of all (None).
Distances = dict[str | None, Distance]


class Change(NamedTuple):
    """One unit's change between two rows of the table, `before` and `after`.

    The indices are held as their squares, which are rational where the index itself is a square
    root. A figure that is undefined is None.
    """

    before: int
    after: int
    squared: Fraction | None
    efficiency: Fraction | None
    crs_squared: Fraction | None
    status: str
    pure: Fraction | None = None
    scale: Fraction | None = None

    @property
    def technical_squared(self) -> Fraction | None:
        """The square of the frontier's shift, which is the index over the catching up."""
        return self.squared / self.efficiency**2 if self.squared and self.efficiency else None


class Malmquist(Lead[Distances]):
    """The analysis of `malmquist`. Each case is a row of the table: one unit in one period.

    `pairs` has the rows of each unit in two successive periods, and each pair gives a change.
    """

    sheet, noun = "malmquist", "observation"
    sheets = proven("distances")

    @declares
    class Options(StudyOptions):
        period: str | None = option(None, "The column of the periods. Default: period.", "COL")
        periods: Names = option((), "The periods, in order. Default: as their labels tell.")
        base: Literal["adjacent", "sequential", "global"] = option(
            "adjacent",
            "Each period's frontier holds that period (the default), the earlier ones too, or all.",
        )
        measure: Literal["radial", "directional", "sbm"] = option(
            "radial", "The efficiency behind the index. Default: radial."
        )
        orientation: Literal["input", "output", "both"] | None = option(
            None, "Shrink inputs, grow outputs, or both. Default: input; for directional, both."
        )
        scale: bool = option(False, "Split efficiency change into a pure and a scale part.")
        dmu: Names = option((), "Follow only this unit. Repeatable.", "NAME", repeated=True)

        def __post_init__(self) -> None:
            object.__setattr__(self, "orientation", self.measure_options.orientation)

        @property
        def measure_options(self) -> MeasureOptions:
            """The options of the measure behind the index."""
            return MeasureOptions(self.orientation, self.measure)

        def wanting(self, wanted: Wanted) -> Wanted:
            period, assumed = self.period or PERIOD, self.period is None
            return replace(
                wanted, period=period, assumes_period=assumed, has_order=bool(self.periods)
            )

        def resolved(self, table: Table) -> Self:
            period, order = (
                table.spellings[self.period or PERIOD],
                self.periods or table.period_order,
            )
            return replace(self, period=period, periods=order)

    def __init__(self, options: Options, study: Study) -> None:
        self.study, self.measure, table = study, options.measure_options.choose(study), study.table
        self.column, self.base = options.period or "", options.base
        self.scale = options.scale
        self.questions_since = self.measure.super_questions_since
        if not table.subjects or any(
            self.column not in t.labels for t in (table, study.peer_table)
        ):
            raise FdhcgError(f"--period: there is no column {self.column!r}.")
        if self.column in study.reference_set.groups:
            raise FdhcgError("--group names the periods, each of which has its frontier already.")
        self.period = table.labels[self.column]
        self.periods = _ordered(set(self.period), options.periods)
        if len(self.periods) < 2:
            raise FdhcgError(f"--period: {self.column!r} is {self.periods[0]!r} in every row.")
        earlier = self.periods if self.base == "sequential" else []
        self._held_by = {
            period: tuple((self.column, each) for each in (*earlier[:at], period))
            for at, period in enumerate(self.periods)
        }
        strangers = set(study.peer_table.labels[self.column]).difference(self.periods)
        if strangers and self.base == "sequential":
            raise FdhcgError(
                f"--base sequential: the reference table has the period {min(strangers)!r}, which "
                "the data have not, so its place in the order is unknown. Delete its rows."
            )
        rows = {pair: row for row, pair in enumerate(zip(table.subjects, self.period, strict=True))}
        if len(rows) < len(table.names):
            raise FdhcgError("--period: a unit appears twice in one period.")
        subjects = dict.fromkeys(table.subjects)
        for name in options.dmu:
            if name not in subjects:
                raise FdhcgError(f"--dmu: no unit is named {name!r}.{suggestion(name, subjects)}")
        chosen = set(options.dmu)
        self.followed = [name for name in subjects if name in chosen or not chosen]
        following, turn = dict(pairwise(self.periods)), {p: at for at, p in enumerate(self.periods)}
        steps: dict[str, list[tuple[int, int]]] = {name: [] for name in self.followed}
        for (name, period), row in sorted(rows.items(), key=lambda each: turn[each[0][1]]):
            if name in steps and (name, following.get(period)) in rows:
                steps[name].append((row, rows[name, following[period]]))
        self.pairs = [pair for pairs in steps.values() for pair in pairs]
        if not self.pairs:
            unit = "unit of --dmu" if options.dmu else "unit"
            raise FdhcgError(
                f"No {unit} appears in two successive periods of "
                f"{self.column!r}. Does --id name a column that stays the same over time?"
            )
        self._against: dict[int, dict[str | None, None]] = {}
        for pair in self.pairs:
            for row, other in (pair, pair[::-1]):
                frontier = self.period[other] if self.base != "global" else None
                self._against.setdefault(row, {self.period[row]: None})[frontier] = None

    @property
    def cases(self) -> Sequence[int]:
        return sorted(self._against)

    @property
    def units(self) -> Sequence[str]:
        return list(dict.fromkeys(self.study.table.subjects[row] for row, _ in self.pairs))

    def name(self, case: int) -> str:
        return self.study.table.names[case]

    def rows_behind_sheet(self) -> Sequence[Sequence[int]]:
        return [(after,) for _, after in self.pairs]

    def describe(self) -> str:
        index = self.measure.wording().of_index.name
        return (
            f"A {index} on the {self.base} base measures change by {self.column}. Each "
            f"unit is scored by {self.measure.phrase}"
        )

    def peers(self, row: int, period: str | None) -> Peers:
        """The peers of a row on the frontier of a period, or of all periods."""
        in_period = () if period is None else self._held_by[period]
        peers = self.study.reference_set.peers_of(row)
        return peers._replace(where=(*peers.where, *in_period))

    def peer_sets(self) -> Iterable[Peers]:
        return (self.peers(row, each) for row, periods in self._against.items() for each in periods)

    def ask(self, case: int) -> Asking[Distances]:
        subject, terms = Subject.of(self.study, case), {}
        for period in self._against[case]:
            peers = self.peers(case, period)
            own = yield from self.measure.score_anywhere("score", subject, peers)
            hulls = (
                [Hull.CRS, Hull.VRS] if self.scale and period == self.period[case] else [Hull.CRS]
            )
            others = []
            for hull in hulls:
                other = own
                if hull != peers.hull:
                    other = yield from self.measure.score_anywhere(
                        hull, subject, peers._replace(hull=hull)
                    )
                others.append(Score(other.status, other.value))
            terms[period] = Distance(own, *others)
        return terms

    def efficiency(self, score: Score) -> Fraction | None:
        """A score's efficiency, or None unless that is proven, finite and above 0."""
        efficiency = None if score.proven is None else self.measure.efficiency(score.proven)
        return efficiency if isinstance(efficiency, Fraction) and efficiency > 0 else None

    def changes(self, found: Sequence[Distances]) -> list[Change]:
        """The index and its parts for each of `pairs`, from the distances of all cases."""
        terms = dict(zip(self.cases, found, strict=True))

        def ratio(scores: Sequence[Score]) -> Fraction | None:
            """The efficiencies in even places, over those in odd places."""
            product = Fraction(1)
            for at, score in enumerate(scores):
                if (efficiency := self.efficiency(score)) is None:
                    return None
                product *= efficiency ** (-1) ** at
            return product

        changes = []
        for before, after in self.pairs:
            old, new, periods = (
                terms[before],
                terms[after],
                (self.period[before], self.period[after]),
            )
            frontiers = periods if self.base != "global" else (None, None)
            index = [each[frontier] for frontier in frontiers for each in (new, old)]
            own = [new[periods[1]], old[periods[0]]]
            figures = (
                ratio([each.own for each in index]),
                ratio([each.own for each in own]),
                ratio([each.crs for each in index]),
            )
            parts: tuple[Fraction | None, ...] = ()
            if self.scale:
                pure, crs = ratio([d.vrs for d in own if d.vrs]), ratio([d.crs for d in own])
                parts = pure, crs / pure if crs and pure else None
            limited = any(s and s.status == "limit" for each in (*index, *own) for s in each)
            status = "limit" if limited else "undefined" if None in figures + parts else "optimal"
            changes.append(Change(before, after, *figures, status, *parts))
        return changes

    def tabulate(self, found: Sequence[Distances]) -> Section:
        changes, subjects = self.changes(found), self.study.table.subjects
        keys = [
            text("dmu", (subjects[each.before] for each in changes)),
            text("from", (self.period[each.before] for each in changes)),
            text("to", (self.period[each.after] for each in changes)),
        ]
        pure = rational("pure_change", (each.pure for each in changes))
        scale = rational("scale_change", (each.scale for each in changes))
        numbers, exact = zip(
            _roots("malmquist", (each.squared for each in changes)),
            rational("efficiency_change", (each.efficiency for each in changes)),
            _roots("technical_change", (each.technical_squared for each in changes)),
            _roots("crs_malmquist", (each.crs_squared for each in changes)),
            *((pure, scale) if self.scale else ()),
            strict=True,
        )
        status = text("status", (each.status for each in changes))
        return Section(
            [*keys, *numbers, status, *exact],
            [self._term_sheet(found)],
            {
                "orientation": self.measure.orientation,
                "hull": self.study.model.hull.value,
                "base": self.base,
                "periods": self.periods,
            },
        )

    def _term_sheet(self, found: Sequence[Distances]) -> Sheet:
        rows = [
            (row, *term)
            for row, terms in zip(self.cases, found, strict=True)
            for term in terms.items()
        ]
        names = self.study.peer_table.names
        vrs = rational("vrs", (each.vrs.proven if each.vrs else None for _, _, each in rows))
        return Sheet(
            "distances",
            [
                text("dmu", (self.study.table.subjects[row] for row, _, _ in rows)),
                text("period", (self.period[row] for row, _, _ in rows)),
                text("frontier", (frontier for _, frontier, _ in rows)),
                *rational("score", (each.own.value for _, _, each in rows)),
                text("status", (each.own.status for _, _, each in rows)),
                portfolios("peers", (each.own.listed(names) for _, _, each in rows)),
                *rational("crs", (each.crs.proven for _, _, each in rows)),
                *(vrs if self.scale else ()),
            ],
        )


def _roots(name: str, squares: Iterable[Fraction | None]) -> tuple[Column, Column]:
    """The square roots, and their exact values where they are rational."""
    roots: list[Fraction | None] = []
    exact: list[Fraction | None] = []
    for square in squares:
        root = square and Fraction(isqrt(square.numerator), isqrt(square.denominator))
        exact.append(root if root is not None and root * root == square else None)
        if square is not None and exact[-1] is None:
            root = Fraction(
                _ROOTS.sqrt(_ROOTS.divide(Decimal(square.numerator), square.denominator))
            )
        roots.append(root)
    return number(name, roots), rational(name, exact)[1]


def _ordered(periods: set[str], given: Names) -> list[str]:
    if not given:
        return in_order(periods, "--period")
    for period, count in Counter(given).items():
        if period not in periods:
            raise FdhcgError(
                f"--periods: no row has the period {period!r}.{suggestion(period, periods)} The "
                f"periods are {some(in_order(periods), 30)}."
            )
        if count > 1:
            raise FdhcgError(f"--periods names {period!r} twice.")
    if missing := periods.difference(given):
        raise FdhcgError(
            f"--periods leaves out {some(list(map(repr, in_order(missing))))}. List every period, "
            "or delete the rows of those that are not wanted."
        )
    return list(given)
