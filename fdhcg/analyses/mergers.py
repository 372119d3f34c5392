"""The gains from a merger, split as Bogetoft and Wang do: learning, harmony and size."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice
from typing import Literal, NamedTuple

from fdhcg.analyses.analysis import Lead
from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.measures.radial import Radial
from fdhcg.model.answer import Asking
from fdhcg.model.declared import Names, declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.findings import Section, portfolios, rational, text
from fdhcg.model.packed import Ratios
from fdhcg.model.question import Number, Peers, Where
from fdhcg.model.read_options import Wanted
from fdhcg.model.request import StudyOptions
from fdhcg.model.study import Amounts, Study

MOST_MERGERS = 500_000


class Gains(NamedTuple):
    """A merger's score as it is, after each member has caught up, and at the members' mean size."""

    overall: Score
    pure: Fraction | None
    harmony: Fraction | None
    limited: bool

    @property
    def figures(self) -> dict[str, Fraction | None]:
        """The columns of mergers.csv, by name. One that is not proven is None."""
        overall, pure, harmony = self.overall.proven, self.pure, self.harmony
        return {
            "overall": overall,
            "pure": pure,
            "learning": overall / pure if overall is not None and pure else None,
            "harmony": harmony,
            "size": pure / harmony if pure is not None and harmony else None,
        }


class Mergers(Lead[Gains]):
    """The analysis of `merge`. Each case is a place in `mergers`, which lists the members' rows."""

    sheet, noun = "mergers", "merger"
    measure: Radial

    @declares
    class Options(StudyOptions):
        units: tuple[Names, ...] = option(
            (), "Two units or more that would merge. Repeatable.", "A,B", repeated=True
        )
        all_pairs: bool = option(False, "Try every pair of units; with --group, within each group.")
        orientation: Literal["input", "output"] = option(
            "input", "Shrink inputs (the default) or grow outputs."
        )
        dmu: Names = option(
            (), "With --all-pairs: only pairs with this unit. Repeatable.", "NAME", repeated=True
        )

        def wanting(self, wanted: Wanted) -> Wanted:
            """A row of the main CSV file is a merger, so the parts of a name are not copied."""
            return replace(wanted, copies_name_parts=False)

        def __post_init__(self) -> None:
            if bool(self.units) == self.all_pairs:
                raise FdhcgError(
                    "merge needs either --units A,B, which is repeatable, or --all-pairs."
                )
            if self.dmu and self.units:
                raise FdhcgError(
                    "--dmu narrows --all-pairs, and --units names its mergers already."
                )
            for names in self.units:
                if len(set(names)) < max(len(names), 2):
                    raise FdhcgError(
                        f"--units {','.join(names)}: a merger needs two units or more, each once."
                    )

    def __init__(self, options: Options, study: Study) -> None:
        self.study, self.measure, table = study, Radial(study, options.orientation), study.table
        self.mergers: list[Sequence[int]] = [
            [table.find_units([name], "--units")[0] for name in names] for names in options.units
        ]
        for members in self.mergers:
            if len({study.reference_set.peers_of(unit) for unit in members}) > 1:
                raise FdhcgError(
                    f"--units {','.join(table.names[unit] for unit in members)}: these are in "
                    "different groups of --group, so they have no frontier in common."
                )
        if options.all_pairs:
            pairs = self._pairs(table.find_units(options.dmu, "--dmu"))
            self.mergers = [*sorted(islice(pairs, MOST_MERGERS + 1))]
            if not 0 < len(self.mergers) <= MOST_MERGERS:
                raise FdhcgError(
                    f"--all-pairs gives more than {MOST_MERGERS:,} mergers, the limit. Narrow it "
                    "with --dmu or --group, or name mergers with --units."
                    if self.mergers
                    else "--all-pairs finds no two units that could merge."
                )

    def _pairs(self, chosen: Sequence[int]) -> Iterable[tuple[int, int]]:
        groups: dict[Where, list[int]] = {}
        for unit in range(len(self.study.table.names)):
            groups.setdefault(self.study.reference_set.peers_of(unit).where, []).append(unit)
        for members in () if chosen else groups.values():
            yield from combinations(members, 2)
        done: set[int] = set()
        for unit in chosen:
            done.add(unit)
            others = groups[self.study.reference_set.peers_of(unit).where]
            yield from ((min(unit, each), max(unit, each)) for each in others if each not in done)

    @property
    def cases(self) -> Sequence[int]:
        return range(len(self.mergers))

    def name(self, case: int) -> str:
        return " + ".join(self.study.table.names[unit] for unit in self.mergers[case])

    def rows_behind_sheet(self) -> Sequence[Sequence[int]]:
        return self.mergers

    def describe(self) -> str:
        return f"Each merger is scored by {self.measure.phrase}"

    def shortfalls(self, found: Sequence[Gains]) -> Ratios:
        return self.measure.shortfalls(Ratios.of(each.pure for each in found))

    def peer_sets(self) -> Iterable[Peers]:
        return (self.study.reference_set.peers_of(members[0]) for members in self.mergers)

    def ask(self, case: int) -> Asking[Gains]:
        study, measure, members = self.study, self.measure, self.mergers[case]
        peers, subjects = (
            study.reference_set.peers_of(members[0]),
            [Subject.of(study, unit) for unit in members],
        )
        apart = (dict.fromkeys(members, 1),) if all(map(study.is_own_peer, members)) else ()
        merged = _sum(subject.amounts for subject in subjects)
        overall = yield from measure.score("overall", Subject(merged, None, apart), peers)
        scores, improved = [], []
        for subject in subjects:
            scores.append(score := (yield from measure.score("member", subject, peers)))
            if score.proven is not None:
                improved.append(measure.moved(subject.amounts, score.proven))
        if len(improved) < len(members):
            return Gains(overall, None, None, any(s.status == "limit" for s in (overall, *scores)))
        together: dict[int, Number] = {}
        for unit, copies in (pair for score in scores for pair in (score.portfolio or {}).items()):
            together[unit] = together.get(unit, 0) + copies
        total = _sum(improved)
        pure = yield from measure.score("pure", Subject(total, None, (together,)), peers)
        average = tuple(amount / len(members) for amount in total)
        harmony = yield from measure.score("harmony", Subject(average), peers)
        limited = any(score.status == "limit" for score in (overall, pure, harmony))
        return Gains(overall, pure.proven, harmony.proven, limited)

    def tabulate(self, found: Sequence[Gains]) -> Section:
        figures = [each.figures for each in found]
        numbers, exact = zip(
            *(rational(n, (f[n] for f in figures)) for n in figures[0]), strict=True
        )
        statuses = [
            "limit" if each.limited else "undefined" if None in values.values() else "optimal"
            for each, values in zip(found, figures, strict=True)
        ]
        status = text("status", statuses)
        peers = portfolios(
            "peers", (each.overall.listed(self.study.peer_table.names) for each in found)
        )
        return Section(
            [text("units", map(self.name, self.cases)), *numbers, peers, status, *exact],
            facts={"orientation": self.measure.orientation, "hull": self.study.model.hull.value},
        )


def _sum(parts: Iterable[Amounts]) -> Amounts:
    return tuple(sum(amounts, Fraction(0)) for amounts in zip(*parts, strict=True))
