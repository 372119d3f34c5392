"""Every non-dominated input vector that delivers one unit's outputs, by the ε-constraint method.

The part of input space that no known point dominates is a union of zones, each the points
strictly below a corner. A zone is searched by minimising the first input with the others held
under ε; the point found splits every zone that holds it. When every zone is shown to be empty,
no point is missing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import ceil, gcd, lcm
from operator import le, lt

from fdhcg.analyses.analysis import Lead
from fdhcg.analyses.measures.measure import Score
from fdhcg.model.answer import Asking
from fdhcg.model.declared import declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.findings import InFull, Section, number, portfolios
from fdhcg.model.mix import parts_of
from fdhcg.model.posing import pose
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Form, Number, Peers, Row
from fdhcg.model.read_options import Wanted
from fdhcg.model.request import StudyOptions
from fdhcg.model.study import Amounts, Study

MOST_ELASTIC_INPUTS = 6
_EXACT = Context(prec=2000)


class _LimitError(Exception):
    pass


@dataclass
class Points:
    """The points that were found, each with its portfolio.

    `cut_short` names the option that ended the search while some zones were still open.
    """

    portfolios: dict[Amounts, Portfolio] = field(default_factory=dict)
    cut_short: str | None = None


class Frontier(Lead[Points]):
    """The analysis of `frontier`. Its one case is the unit of --dmu."""

    sheet, related_questions = "frontier", True

    @declares
    class Options(StudyOptions):
        dmu: str | None = option(None, "The unit. Required.", "NAME")
        max_points: int = option(1000, "Default: 1000.", "N")
        elastic: bool = option(False, "Use elastic constraints in place of hard ones.")

        def wanting(self, wanted: Wanted) -> Wanted:
            """A row of the main CSV file is a point, so the parts of a name are not copied."""
            return replace(wanted, copies_name_parts=False)

    def __init__(self, options: Options, study: Study) -> None:
        if options.dmu is None:
            raise FdhcgError("frontier needs --dmu NAME, the unit whose outputs are to be made.")
        if options.max_points < 1:
            raise FdhcgError("--max-points must be at least 1.")
        self.study, self.options, self._inputs = study, options, len(study.table.inputs)
        (self.unit,) = study.table.find_units([options.dmu], "--dmu")
        if self._inputs < 2:
            raise FdhcgError("A frontier needs two inputs or more; with one, use 'fdhcg score'.")
        if options.elastic and self._inputs > MOST_ELASTIC_INPUTS:
            raise FdhcgError(f"--elastic takes at most {MOST_ELASTIC_INPUTS} inputs.")
        self._own, self._peers = study.amounts(self.unit), study.reference_set.peers_of(self.unit)
        self._demand = [
            sign * own for sign, own in zip(study.variables.signs, self._own, strict=True)
        ][self._inputs :]

    @property
    def errata(self) -> Sequence[str]:
        return ()

    @property
    def cases(self) -> Sequence[int]:
        return [self.unit]

    @property
    def peers_column(self) -> str:
        """The name of the column of portfolios, which must differ from every input's."""
        return "peers_" if "peers" in self.study.table.inputs else "peers"

    def name(self, case: int) -> str:
        return self.study.table.names[case]

    def peer_sets(self) -> Sequence[Peers]:
        return [self._peers] * self.options.max_points

    def describe(self) -> str:
        return f"The least inputs for the outputs of {self.options.dmu} are found"

    @cached_property
    def _columns(self) -> list[Amounts]:
        rows = self.study.peer_table.rows
        return [
            tuple(map(Fraction, rows[peer]))
            for peer in self.study.reference_set.members(self._peers.where)
        ]

    @cached_property
    def _steps(self) -> list[Fraction]:
        """The step of each input. Two portfolios that differ in it differ by at least that."""
        cells = ([column[at] for column in self._columns] for at in range(self._inputs))
        return [
            Fraction(gcd(*(x.numerator for x in xs)) or 1, lcm(*(x.denominator for x in xs)))
            for xs in cells
        ]

    @cached_property
    def _far_corner(self) -> Amounts:
        """A corner beyond every portfolio in which each copy is needed for some output."""
        corner = list(self._steps)
        for row in range(self.study.table.capped, len(self._own)):
            # The copies needed for this output make less than the demand plus one of them.
            makers = [(c, ceil(self._own[row] / c[row])) for c in self._columns if c[row]]
            for at in range(self._inputs):
                corner[at] += 2 * max((column[at] * k for column, k in makers), default=0)
        return tuple(corner)

    def ask(self, case: int) -> Asking[Points]:
        found, zones = Points(), [self._far_corner]
        empty: list[Amounts] = []
        try:
            while zones:
                zone = zones[-1]
                if self.options.elastic:
                    portfolio = yield from self._elastic(zone, found)
                else:
                    portfolio = yield from self._least(0, (zone[0], *self._within(zone)[1:]), ())
                if portfolio is None:
                    empty.append(zones.pop())
                    continue
                if len(found.portfolios) == self.options.max_points:
                    found.cut_short = "--max-points"
                    break
                # The first input is least already; lower each of the others in turn.
                for row in range(1, self._inputs):
                    caps = list(self._used(portfolio))
                    caps[row] += self._steps[row]
                    portfolio = (yield from self._least(row, caps, (portfolio,))) or {}
                point = self._used(portfolio)
                found.portfolios[point] = portfolio
                if all(map(lt, point[1:], zone[1:])):
                    empty.append((point[0], *zone[1:]))
                zones = _split(zones, point, empty)
        except _LimitError:
            found.cut_short = "--node-limit or --time-limit"
        return found

    def _used(self, portfolio: Portfolio) -> Amounts:
        return self.study.total(portfolio)[: self._inputs]

    def _within(self, corner: Amounts) -> Amounts:
        return tuple(edge - step for edge, step in zip(corner, self._steps, strict=True))

    def _size(self, row: int) -> Fraction:
        return max(ceil(self._own[row] / self._steps[row]), 1) * self._steps[row]

    def _minimise(
        self, form: Form, known: tuple[Portfolio, ...], below: Fraction
    ) -> Asking[Portfolio | None]:
        answer = yield pose(self.study, "point", form, self._peers, known, below)
        if answer.status == "limit":
            raise _LimitError
        return None if answer.portfolio is None else parts_of(answer.portfolio)[0]

    def _least(
        self, row: int, caps: Sequence[Fraction], known: tuple[Portfolio, ...]
    ) -> Asking[Portfolio | None]:
        """Minimise one input, strictly below its entry of `caps`, with the others within theirs."""
        limits: tuple[Number, ...] = (*caps[:row], 0, *caps[row + 1 :], *self._demand)
        direction = tuple(self._size(row) if at == row else 0 for at in range(len(limits)))
        form = Form(self.study.variables.plain_rows, limits, direction)
        return self._minimise(form, known, caps[row] / self._size(row))

    def _elastic(self, zone: Amounts, found: Points) -> Asking[Portfolio | None]:
        """Let the ε-constraints stretch at a penalty, which rises until the answer is in the zone.

        The points already found are feasible here, so each search starts from one of them.
        """
        strength = 2
        while True:
            form, known = self._elastic_form(zone, strength), tuple(found.portfolios.values())
            portfolio = yield from self._minimise(form, known, zone[0] / self._size(0))
            if portfolio is None or all(map(lt, self._used(portfolio), zone)):
                return portfolio
            strength *= 16

    def _elastic_form(self, zone: Amounts, strength: int) -> Form:
        """x₀ + Σ p·max(0, x - ε) is the largest of the sums over subsets of the constraints."""
        size, steps, epsilon = self._size(0), self._steps, self._within(zone)
        penalties = {
            row: ceil(strength * size / steps[0] / (self._size(row) / steps[row]))
            * steps[0]
            / steps[row]
            for row in range(1, self._inputs)
            if zone[row] < self._far_corner[row]
        }
        rows = list(self.study.variables.plain_rows)
        limits: list[Number] = [0, *self._within(self._far_corner)[1:], *self._demand]
        direction: list[Number] = [size, *[0] * (len(rows) - 1)]
        for count in range(1, len(penalties) + 1):
            for subset in combinations(penalties.items(), count):
                rows.append(Row(((0, 1), *subset)))
                limits.append(sum(penalty * epsilon[row] for row, penalty in subset))
                direction.append(size)
        return Form(tuple(rows), tuple(limits), tuple(direction))

    def tabulate(self, found: Sequence[Points]) -> Section:
        (frontier,), inputs, names = found, self.study.table.inputs, self.study.peer_table.names
        points = sorted(frontier.portfolios)
        columns = [
            number(
                name,
                (
                    InFull(_EXACT.divide(Decimal(p[at].numerator), p[at].denominator))
                    for p in points
                ),
            )
            for at, name in enumerate(inputs)
        ]
        listed = (Score("optimal", portfolio=frontier.portfolios[p]).listed(names) for p in points)
        columns.append(portfolios(self.peers_column, listed))
        return Section(
            columns,
            facts={"dmu": self.name(self.unit), "complete": not frontier.cut_short},
            caveat=frontier.cut_short
            and f"the list is cut short by {frontier.cut_short}; it is not the whole frontier.",
        )


def _split(zones: list[Amounts], point: Amounts, empty: list[Amounts]) -> list[Amounts]:
    """Take out of the zones what the point dominates; drop those that lie inside another."""
    kept = [zone for zone in zones if not all(map(lt, point, zone))]
    parts = dict.fromkeys(
        (*zone[:at], amount, *zone[at + 1 :])
        for zone in zones
        if all(map(lt, point, zone))
        for at, amount in enumerate(point)
        if amount
    )
    return kept + [
        part
        for part in parts
        if not any(all(map(le, part, other)) for other in (*empty, *kept))
        and not any(other != part and all(map(le, part, other)) for other in parts)
    ]
