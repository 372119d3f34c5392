"""The gains from mergers, in sentences and charts."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest

from fdhcg.analyses import literature
from fdhcg.analyses.mergers import Gains, Mergers
from fdhcg.model.drawing import Bars, Chart, Drawing, Histogram, Pairing, Passage, Series, Tone
from fdhcg.model.figures import percent
from fdhcg.model.findings import Section, Sheet, text
from fdhcg.model.presentation import Ranking, Summary
from fdhcg.model.wording import plural, to_float
from fdhcg.presentation.averages import chart_note
from fdhcg.presentation.measures import wording_of
from fdhcg.presentation.plotting import MOST_BARS, floats
from fdhcg.presentation.presenter import Presenter


class MergersPresenter(Presenter[Mergers, Gains]):
    def summarise(self, found: Sequence[Gains], section: Section) -> Summary:
        spoken, statuses = (
            list(map(self._spoken, self.analysis.cases)),
            list(section["status"].cells),
        )
        shown = [text("units", spoken), *(section[name] for name in found[0].figures)]
        if set(statuses) != {"optimal"}:
            shown.append(section["status"])
        return Summary([*shown, section["peers"]], (), list(self._sentences(found, spoken)))

    def _spoken(self, case: int) -> str:
        return " and ".join(self.study.table.names[unit] for unit in self.analysis.mergers[case])

    def _sentences(self, found: Sequence[Gains], names: list[str]) -> Iterator[str]:
        measure = self.analysis.measure
        solved = {case: each.pure for case, each in enumerate(found) if each.pure is not None}
        gains = {
            case: gain for case, pure in solved.items() if (gain := measure.shortfall(pure)) > 0
        }
        if solved:
            yield (
                f"{len(gains):,} of {plural(len(solved), 'merger')} would gain beyond what the "
                "members could each learn alone."
            )
        unsolved = [each for each in found if each.pure is None]
        if stopped := sum(each.limited for each in unsolved):
            yield f"A limit stopped {plural(stopped, 'merger')}, which may gain or not."
        if unscored := len(unsolved) - stopped:
            cause = "a member has no score"
            if 1 in self.study.model.hull.convexity:
                cause = f"no portfolio is as large as the members together, or {cause}"
            yield f"For {plural(unscored, 'merger')} the gain is undefined: {cause}."
        if gains:
            best = max(gains, key=gains.__getitem__)
            ties = sum(gain == gains[best] for gain in gains.values()) - 1
            tied = f", tied with {ties:,} more" if ties else ""
            opening = "The best solved one" if stopped else "The best" if found[1:] else "That"
            yield (
                f"{opening} is {names[best]}{tied}: once each is efficient, together they could "
                f"still {wording_of(measure).gain(gains[best], 'their')}."
            )
        incomplete = [found[case] for case in solved if None in found[case].figures.values()]
        if stopped := sum(each.limited for each in incomplete):
            yield f"For {plural(stopped, 'solved merger')} a limit stopped the split of the gain."
        if undefined := len(incomplete) - stopped:
            yield (
                f"For {plural(undefined, 'merger')} a part of the split is undefined, as where no "
                + (
                    "portfolio is as large as the members together."
                    if 1 in self.study.model.hull.convexity
                    else "portfolio is as small as the members' average."
                )
            )

    def rank(self, section: Section) -> Ranking:
        cells, sense = section["pure"].cells, self.analysis.measure.sense
        keys = [sense * to_float(cell) if isinstance(cell, Fraction) else 1e308 for cell in cells]
        return Ranking("best, by pure gain,", "mergers", keys)

    def draw(self, found: Sequence[Gains], main: Sheet) -> Drawing:
        sense = self.analysis.measure.sense
        gains = {
            name: [None if s is None else 100 * sense * (1 - s) for s in floats(main[name].cells)]
            for name in found[0].figures
        }
        pure = [each.pure for each in found if each.pure is not None]
        gaining = [
            100 * to_float(gain) for gain in map(self.analysis.measure.shortfall, pure) if gain > 0
        ]
        headlines = [
            (f"{len(found):,}", "mergers tried" if found[1:] else "merger tried"),
            (f"{len(gaining):,}", "with a pure gain"),
            *([(f"{unsolved:,}", "not solved")] if (unsolved := len(found) - len(pure)) else []),
            *(
                [(percent(max(map(self.analysis.measure.shortfall, pure))), "the best pure gain")]
                if gaining
                else []
            ),
        ]
        method = Passage(
            "The gains from each merger were measured against the units before it, and split as "
            "by Bogetoft and Wang (2005). The overall score is that of the members' summed data, "
            "and the pure score the same once each member is efficient alone; their ratio is the "
            "learning effect. The harmony effect is the score of the efficient members' average, "
            "and the size effect is the pure score over that.",
            [literature.BOGETOFT_WANG],
        )
        reading = (
            f"A figure {'below' if sense > 0 else 'above'} 1 is a gain. Overall is learning, which "
            "needs no merger, times pure. Pure is harmony, from a better mix, times size."
        )
        title, sides = "A merger beside its portfolio", ("merger", "portfolio")
        return Drawing(
            self._charts(gains, gaining),
            [wording_of(self.analysis.measure).method, method],
            "Gains from mergers",
            reading,
            headlines,
            details=[("exact overall", "overall_exact"), ("exact pure", "pure_exact")],
            pairing=Pairing(
                title, sides, self.analysis.mergers, [f.overall.portfolio for f in found]
            ),
        )

    def _charts(self, gains: dict[str, list[float | None]], gaining: list[float]) -> list[Chart]:
        solved = {row: gain for row, gain in enumerate(gains["pure"]) if gain is not None}
        rows = nlargest(MOST_BARS, solved, key=solved.__getitem__)
        unsolved = {"with no pure score": len(gains["pure"]) - len(solved)}
        labels = list(map(self._spoken, rows))
        axis = "input saved, %" if self.analysis.measure.sense > 0 else "output gained, %"

        def bars(title: str, note: str, **tones: Tone) -> Bars:
            series = [Series(n, [gains[n][row] for row in rows], t) for n, t in tones.items()]
            return Bars(title, chart_note(note, "merger", unsolved), axis, labels, series)

        charts: list[Chart] = [
            bars(
                "The best mergers",
                "The pure gain is what remains once each member is efficient alone.",
                pure="main",
                overall="muted",
            ),
            bars(
                "Where their gains come from",
                "Learning needs no merger. Harmony comes from a better mix, and size from scale.",
                learning="muted",
                harmony="contrast",
                size="good",
            ),
        ]
        if gaining[MOST_BARS:]:
            note = f"The {plural(len(gaining), 'merger')} with a pure gain."
            charts.append(
                Histogram(
                    "How the pure gains are spread", note, (axis, "mergers"), gaining, covering=[0]
                )
            )
        return charts if rows else []
