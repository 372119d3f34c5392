"""Tells what was derived from the user's table, and which of its rows went."""

from collections.abc import Iterator, Sequence

from fdhcg.analyses.preparation import Preparation
from fdhcg.model.drawing import Drawing, Passage
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Summary, View
from fdhcg.model.table import Table
from fdhcg.model.wording import listed, plural
from fdhcg.presentation.presenter import Presenter


class PreparationPresenter(Presenter[Preparation, None]):
    def summarise(self, found: Sequence[None], section: Section) -> Summary:
        sentences, views = list(self._steps()), []
        for sheet in section.sheets:
            if sheet.length and self.request.output.out is not None:
                sentences.append(f"{sheet.name}.csv lists the rows that were left out.")
            # The page of some chosen units tells nothing of the others.
            if sheet.length and "--dmu" not in self.traits:
                unit, *others = sheet.columns
                columns = [unit.headed("unit"), *others]
                views.append(View("Rows left out", columns, topic="the rows left out"))
        return Summary(views=views, sentences=sentences)

    def draw(self, found: Sequence[None], main: Sheet) -> Drawing:
        return Drawing(method=[Passage(sentence) for sentence in self._steps()])

    def _steps(self) -> Iterator[str]:
        """A sentence for each step of the preparation, in the order in which they were taken."""
        reading, table, reference = self.request.reading, self.study.table, self.study.reference
        if reading.define:
            verb = "columns were" if reading.define[1:] else "column was"
            yield f"The following {verb} derived: {'; '.join(map(str.strip, reading.define))}."
        yield from self._rows_left_out(table, "")
        if reference:
            yield from self._rows_left_out(reference, " of the reference table")
        if by := reading.average_by or reading.sum_by:
            how = "averaged" if reading.average_by else "added up"
            rows, units = plural(table.rows_combined, "row"), plural(len(table.names), "unit")
            yield f"The figures of {rows} were {how} by {listed(table.resolve(by))}, into {units}."
        if table.may_be_peer:
            count = f"{sum(table.may_be_peer):,} of {plural(len(table.names), 'unit')}"
            yield f"Only the {count} that meet {reading.peers_where} could be peers."

    def _rows_left_out(self, table: Table, whose: str) -> Iterator[str]:
        if not (gone := len(table.left_out.names)):
            return
        reading = self.request.reading
        conditions = [f"({each})" for each in reading.where] if reading.where[1:] else reading.where
        causes = {
            "--where": f"for not meeting {' and '.join(conditions)}",
            "--exclude": f"by excluding {listed(reading.exclude or [''])}",
            "--drop-incomplete": "for a missing or unreadable cell",
        }
        counts = [(flag, count) for flag, count in table.left_out.counts if count]
        parts = [f"{count:,} {causes[flag]}" for flag, count in counts]
        why = f": {listed(parts)}" if parts[1:] else f" {causes[counts[0][0]]}"
        total = gone + (table.rows_combined or len(table.names))
        verb = "was" if gone == 1 else "were"
        yield f"{gone:,} of {plural(total, 'row')}{whose} {verb} left out{why}."
