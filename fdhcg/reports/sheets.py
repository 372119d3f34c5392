"""A study's results as rows of text. Every report is made from these."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fdhcg.analysis.comparison import MODELS
from fdhcg.analysis.influence import influences
from fdhcg.analysis.study import Study
from fdhcg.model import cells
from fdhcg.model.cells import decimal_text, exact_text
from fdhcg.model.problem import dot
from fdhcg.model.results import Score, Slacks, UnitResult

Row = dict[str, str]

_TEXT = {"file", "dmu", "peer", "peers", "status", "variable", "efficiency_class"}
_TEXT |= {"super_status", "super_peers", "phase2_status", "phase2_peers", "status_without"}
_WHOLE = {"copies", "used_by", "changed", "infeasible"}
_MEASURE_PREFIXES = "u_", "v_", "slack_", "target_"


@dataclass(frozen=True)
class Sheet:
    columns: Sequence[str]
    rows: Sequence[Row]

    @classmethod
    def of(cls, rows: Iterable[Row], columns: Sequence[str] = ()) -> "Sheet":
        listed = list(rows)
        return cls(
            columns or list(dict.fromkeys(column for row in listed for column in row)), listed
        )


def column_type(column: str) -> Callable[[str], str | int | float]:
    if column.startswith(_MEASURE_PREFIXES):
        return float
    if column in _TEXT or column.endswith("_exact"):
        return str
    return int if column in _WHOLE else float


@dataclass(frozen=True)
class Findings:
    study: Study
    results: Sequence[UnitResult]

    def name(self, result: UnitResult) -> str:
        return self.study.table.names[result.unit]

    @property
    def limited(self) -> bool:
        return any(result.limited for result in self.results)

    @property
    def nodes(self) -> int:
        return sum(result.score.nodes for result in self.results)

    def sheets(self) -> dict[str, Sheet]:
        """All that the study has, by file name."""
        sheets = {"scores": self.scores, "peers": self.peers, "duals": self.duals}
        if self.study.technology:
            sheets["designs"] = self.designs
        if self.study.options.influence:
            sheets |= {"influence": self.influence, "influence_units": self.influence_units}
        return sheets

    @cached_property
    def scores(self) -> Sheet:
        return Sheet.of(map(self._score_row, self.results))

    @cached_property
    def peers(self) -> Sheet:
        names = self.study.peer_names
        rows = (row for r in self.results for row in cells.peer_rows(self.name(r), r.score, names))
        return Sheet.of(rows, cells.PEER_COLUMNS)

    @cached_property
    def designs(self) -> Sheet:
        rows = (row for r in self.results for row in cells.design_rows(self.name(r), r.score))
        return Sheet.of(rows, cells.DESIGN_COLUMNS)

    @cached_property
    def duals(self) -> Sheet:
        table = self.study.table
        columns = ["dmu", *cells.price_columns(table.inputs, table.outputs)]
        rows = ([self.name(result), *self._price_cells(result)] for result in self.results)
        return Sheet.of((dict(zip(columns, row, strict=True)) for row in rows), columns)

    @cached_property
    def influence(self) -> Sheet:
        columns = (
            "peer",
            "used_by",
            "copies",
            "changed",
            "infeasible",
            "mean_shift",
            "max_shift",
            "status",
        )
        rows = (
            (
                self.study.peer_names[each.peer],
                len(each.users),
                each.copies,
                sum(without.value != result.score.value for result, without in each.users),
                sum(without.status == "infeasible" for _, without in each.users),
                decimal_text(Fraction(sum(map(float, shifts)) / len(shifts)) if shifts else None),
                decimal_text(max(shifts, default=None)),
                "limit"
                if any("limit" in (r.score.status, w.status) for r, w in each.users)
                else "optimal",
            )
            for each in influences(self.results)
            for shifts in [each.shifts]
        )
        return Sheet.of((dict(zip(columns, map(str, row), strict=True)) for row in rows), columns)

    @cached_property
    def influence_units(self) -> Sheet:
        columns = "peer", "dmu", "score", "score_without", "score_without_exact", "status_without"
        rows = (
            (
                self.study.peer_names[each.peer],
                self.name(result),
                decimal_text(result.score.value),
                decimal_text(without.value),
                exact_text(without.value),
                without.status,
            )
            for each in influences(self.results)
            for result, without in each.users
        )
        return Sheet.of((dict(zip(columns, row, strict=True)) for row in rows), columns)

    def usage(self, score: Score) -> list[Fraction]:
        """What the portfolio uses and makes, in the data's units."""
        grid, measures = self.study.grid, self.study.table.measures
        observed = grid.in_data_units(grid.pool(()).usage(score.portfolio or {}, len(measures)))
        return [
            amount + sum(design.copies * design.values[name] for design in score.designs)
            for amount, name in zip(observed, measures, strict=True)
        ]

    def _score_row(self, result: UnitResult) -> Row:
        options, names = self.study.options, self.study.peer_names
        row = {
            "dmu": self.name(result),
            **cells.score_cells(result.score, names, options.orientation),
        }
        if result.super_score:
            row |= cells.super_cells(result.super_score, names, options.orientation)
        if result.comparison:
            row |= {model: decimal_text(result.comparison[model]) for model in MODELS}
            row |= {f"{model}_exact": exact_text(result.comparison[model]) for model in MODELS}
        if options.slacks:
            row |= dict(self._slack_cells(result.score, result.slacks))
        return row

    def _slack_cells(self, score: Score, slacks: Slacks | None) -> Iterator[tuple[str, str]]:
        yield "efficiency_class", self._classify(score, slacks) if slacks else ""
        for at, name in enumerate(self.study.table.measures):
            yield f"target_{name}", decimal_text(slacks.targets[at] if slacks else None)
            yield f"slack_{name}", decimal_text(slacks.slacks[at] if slacks else None)
        peers = cells.by_name(slacks.portfolio if slacks else {}, self.study.peer_names)
        yield "phase2_peers", cells.portfolio_text(peers)
        yield "phase2_status", slacks.status if slacks else score.status

    def _classify(self, score: Score, slacks: Slacks) -> str:
        assert score.value is not None
        lead = self.study.options.sign * (score.value - 1)
        if lead < 0:
            return "inefficient"
        if slacks.status != "optimal":
            return "unknown"
        return "beyond" if lead > 0 else "weak" if any(slacks.slacks) else "strong"

    def _price_cells(self, result: UnitResult) -> list[str]:
        study, grid = self.study, self.study.grid
        if result.prices is None:
            return [""] * (len(grid.steps) + 1)
        problem = grid.problem(grid.units[result.unit], study.options.orientation, study.fixed)
        scale = dot(result.prices, problem.weights)
        prices = (
            Fraction(price * step.denominator, scale * step.numerator)
            for price, step in zip(result.prices, grid.steps, strict=True)
        )
        bound = study.options.sign * problem.bound(result.prices)
        return [*map(decimal_text, prices), decimal_text(bound)]
