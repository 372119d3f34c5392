"""The one way in for tables. `_Reading.run_stages` is the line of stages that all go through."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, Silent, plain_value
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.tables.advice import (
    Adviser,
    Layout,
    likely_file_layout,
    likely_layout,
    may_mix_periods,
    on_second_layout,
)
from fdhcg.tables.cells.opening import OpenedFiles, open_files, read_cells
from fdhcg.tables.checks.checked_table import check_table
from fdhcg.tables.faults import RemediableError, Remedy
from fdhcg.tables.header.blocks import Headers, find_headers
from fdhcg.tables.long_table.layouts import make_long
from fdhcg.tables.numbers.columns import read_numbers
from fdhcg.tables.prepared_table.preparation import prepare
from fdhcg.tables.sources import Source

_NOTHING_MORE = Wanted()


class _Reading:
    """One pass through the stages. A second table takes its columns from the one it is `like`."""

    def __init__(
        self, options: ReadOptions, wanted: Wanted, feedback: Feedback, like: Table | None = None
    ) -> None:
        self.options, self.wanted, self.feedback, self.like = options, wanted, feedback, like
        self.headers: Headers | None = None  # Advice starts from these, even after a refusal.

    def run_stages(self, source: "Source | OpenedFiles") -> Table:
        cells = read_cells(source, self.options, self.feedback)
        self.headers = find_headers(cells, _as_in_file(self.options), self.feedback, self.like)
        long_table = make_long(self.headers, self.options, self.feedback)
        prepared = prepare(long_table, self.wanted, self.feedback, self.like)
        if self.options.drop_incomplete:
            prepared.left_out.add_unstacked(self.headers.blocks.values())
        numbers = read_numbers(prepared)
        return check_table(numbers, self.feedback)


def read_table(
    source: "Source | OpenedFiles",
    options: ReadOptions,
    feedback: Feedback,
    wanted: Wanted = _NOTHING_MORE,
) -> Table:
    """Read a file, several files or a DataFrame, with the further columns that are `wanted`.

    Notes and warnings go to `feedback`. A table that cannot be read raises FdhcgError, whose
    message ends with a command that does read it, if one was found.
    """
    reading = _Reading(options, wanted, feedback)
    try:
        table = reading.run_stages(source)
    except FdhcgError as refusal:
        if (headers := reading.headers) is None:
            raise
        adviser = Adviser(_try_reading, headers.cells.opened, options, wanted, feedback)
        advice = adviser.on_refusal(refusal, likely_layout(headers, options))
        others = refusal.remedy.others if isinstance(refusal, RemediableError) else ()
        raise FdhcgError("\n".join([advice, *_that_work(others, adviser)])) from None
    headers = reading.headers
    if headers and may_mix_periods(headers, table) and (layout := likely_layout(headers, options)):
        adviser = Adviser(_try_reading, headers.cells.opened, options, wanted, feedback)
        feedback.warn(f"{headers.cells.label}: {adviser.on_layout(layout)}")
    return table


def read_matching(
    source: Source,
    like: Table,
    options: ReadOptions,
    feedback: Feedback,
    wanted: Wanted = _NOTHING_MORE,
) -> Table:
    """Read a second table, such as a reference, finding the columns of `like` in it by name."""
    reading = _second_reading(like, options, feedback, wanted)
    try:
        return reading.run_stages(source)
    except FdhcgError as refusal:
        if layout := _layout_of_second(reading):
            raise FdhcgError(f"{refusal}\n{on_second_layout(layout)}") from None
        raise


def read_again(
    opened: OpenedFiles,
    options: ReadOptions,
    feedback: Feedback,
    wanted: Wanted,
    like: Table | None = None,
) -> Table:
    """Read a report's table, or a second one `like` it. No other options are advised."""
    if like is None:
        return _Reading(options, wanted, feedback).run_stages(opened)
    return _second_reading(like, options, feedback, wanted).run_stages(opened)


def _second_reading(
    like: Table, options: ReadOptions, feedback: Feedback, wanted: Wanted
) -> _Reading:
    wanted = replace(wanted, copies_name_parts=False)
    options = replace(options, inputs=like.inputs, bad=like.bads, outputs=like.outputs)
    return _Reading(options, wanted, feedback, like)


def _layout_of_second(refused: _Reading) -> Layout | None:
    """Guess another layout for a second table, if one does read it."""
    headers, options = refused.headers, refused.options
    if headers is None:
        return None
    is_transposed = options.layout == "transposed"
    if layout := Layout("long") if is_transposed else likely_layout(headers, _as_in_file(options)):
        with suppress(FdhcgError):
            other = replace(options, layout=layout.name, units_per_period=layout.units_per_period)
            _Reading(other, refused.wanted, Silent(), refused.like).run_stages(headers.cells.opened)
            return layout
    return None


def advise_on_files(
    files: Sequence[str], options: ReadOptions, wanted: Wanted, feedback: Feedback
) -> None:
    """Before a batch of studies, say so if its files seem to make up one panel."""
    if layout := likely_file_layout(files, options):
        with suppress(FdhcgError):
            opened = open_files(files, replace(options, layout=layout), Silent())
            adviser = Adviser(_try_reading, opened, options, wanted, feedback)
            feedback.note(adviser.on_layout(layout))


def _that_work(remedies: Sequence[Remedy], adviser: Adviser) -> Iterator[str]:
    """Give the command of each remedy that reads the table, under its lead-in."""
    options, wanted = adviser.options, adviser.wanted
    for lead_in, changes, command, _ in remedies:
        if command and any(flag in ("--prices", "--direction") for flag, _ in wanted.variables):
            continue  # malmquist has neither.
        if isinstance(added := changes.get("where"), tuple):
            changes = {**changes, "where": (*options.where, *added)}
        values = {name: plain_value(value) for name, value in changes.items()}
        period = values.pop("period", wanted.period)
        with suppress(FdhcgError):
            tried = replace(wanted, period=None if period is None else str(period))
            _try_reading(adviser.opened, ReadOptions.pick(options.values | values), tried)
            yield f"{lead_in}:\n  {adviser.feedback.rerun(adviser.opened.file, changes, command)}"


def _as_in_file(options: ReadOptions) -> ReadOptions:
    """Give the options by which the header is found, with no role naming a defined column."""
    if not options.define:
        return options
    from fdhcg.tables.prepared_table.formulas import without_defined

    inputs, outputs = (
        without_defined(n, options.define) for n in (options.inputs, options.outputs)
    )
    return replace(options, inputs=inputs, outputs=outputs)


def _try_reading(opened: OpenedFiles, options: ReadOptions, wanted: Wanted) -> Table:
    return _Reading(options, wanted, Silent()).run_stages(opened)
