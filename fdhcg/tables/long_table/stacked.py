"""Gives periods to a table that lists all units of one period after those of another, as DEAP."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from unicodedata import normalize

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import PERIOD, ReadOptions
from fdhcg.model.wording import plural
from fdhcg.tables.faults import RemediableError, Remedy, refuse
from fdhcg.tables.header.blocks import Block, ragged_rows
from fdhcg.tables.header.finding import refuse_data_as_header
from fdhcg.tables.notation.kinds import holds_periods, holds_text, is_amount, is_name_title, is_word
from fdhcg.tables.sheet import RawRow, cell_at, column_of, labels_of

_UNIT = "dmu"  # the column that numbers the units, if none names them
_SAMPLE_ROWS = 1000


def add_periods(
    block: Block, options: ReadOptions, feedback: Feedback
) -> tuple[Block, tuple[str, ...]]:
    """Give the block with a column of periods, and the columns that name its rows from here on.

    Units that have no names get a column of numbers. New columns go last, so no position changes.
    """
    refuse_data_as_header(block.sheet, block.header, options)
    block = _without_repeated_headers(block)
    sheet, header, count = block.sheet, block.header, _units_per_period(block, options)
    keys = [] if options.number_rows else _name_columns(block, options, count)
    own_periods = [at for at in _spare(block, options) if holds_periods(header.titles[at], [])]
    if keys:
        _refuse_other_order(block, keys, count)
    else:
        _refuse_unsure_places(block, own_periods, count)
    taken = [name.casefold() for name in header.names]
    unit = [] if keys else [_UNIT if _UNIT not in taken else "unit number"]
    period = [] if PERIOD in taken else [PERIOD]
    ragged, width, rows = _ragged_lines(block, options, feedback), len(header.titles), []
    for at, row in enumerate(block.rows):
        # A ragged row keeps its place and its name, and is left out later for its missing figures.
        cells = ["" if row.line in ragged else cell_at(row, column) for column in range(width)]
        for column in keys:  # Accents may be encoded in two ways, so period 1 gives the spelling.
            cells[column] = cell_at(block.rows[at % count], column)
        cells += [str(at % count + 1)] * len(unit) + [str(at // count + 1)] * len(period)
        rows.append(RawRow(row.line, cells))
    added = [*unit, *period]
    header = replace(header, titles=header.titles + added, marks=header.marks + [None] * len(added))
    separators = {
        last.line: first.line - last.line - 1 - sheet.line_breaks(last)
        for last, first in zip(rows[count - 1 :: count], rows[count::count], strict=False)
    }
    sheet = replace(sheet, rows=sheet.rows[: header.at + 1] + rows, separators=separators)
    names = [header.names[at] for at in keys] or unit
    # With periods of its own the table is a long one, and either column may be asked for.
    return Block(sheet, header, rows), options.id if own_periods else (*names, PERIOD)


def likely_units_per_period(block: Block, options: ReadOptions) -> int | None:
    """Count the units of a table whose names come round again, with nothing to tell the rounds."""
    block = _without_repeated_headers(block)
    spare = _spare(block, options)
    for at in spare[:3]:
        sample = column_of(block.rows[:_SAMPLE_ROWS], at)
        if not (is_name_title(block.header.titles[at]) or holds_text(sample)):
            continue
        if not (count := _round_length(labels_of(block.rows, at))):
            return None
        others = (labels_of(block.rows, other) for other in spare if other != at)
        is_told = any(len(set(cells)) > 1 and _by_period(cells, count) for cells in others)
        return None if is_told else count
    return None


def _without_repeated_headers(block: Block) -> Block:
    if block.header.at < 0:
        return block
    titles = block.sheet.rows[block.header.at].cells
    if not any(map(is_word, titles)):
        return block
    return replace(block, rows=[row for row in block.rows if row.cells != titles])


def _spare(block: Block, options: ReadOptions) -> list[int]:
    """List the columns that are neither inputs nor outputs."""
    header, named = block.header, options.inputs + options.outputs + options.bad
    variables = {at for name in named for at in header.select(name)}
    return [at for at, role in enumerate(header.roles) if not role and at not in variables]


def _round_length(names: Sequence[str]) -> int | None:
    """Count the names, if they are two or more and come several times in the same order."""
    count = len(set(names))
    if not 1 < count < len(names) or len(names) % count or "" in names:
        return None
    return count if names[count:] == names[:-count] else None


def _by_period(cells: Sequence[str], count: int) -> bool:
    """Whether a column changes only where a new period starts."""
    return all(a == b for at, (a, b) in enumerate(pairwise(cells), 1) if at % count)


def _units_per_period(block: Block, options: ReadOptions) -> int:
    """Give the number that the user gave, refusing one that does not divide the rows."""
    sheet, rows, count = block.sheet, block.rows, options.units_per_period
    if not rows:
        raise FdhcgError(f"{sheet.label}: the table has a header but no units.")
    if count is None:
        message = "--layout stacked needs --units-per-period N, the number of rows in each period."
    elif len(rows) % count:
        message = (
            f"the table has {plural(len(rows), 'row')} of data, from {sheet.place(rows[0])} to "
            f"{sheet.place(rows[-1])}, which is no multiple of --units-per-period {count}. Every "
            "unit needs a row in every period, and no other row may stand among them."
        )
    else:
        return count
    raise _refusal(block, options, f"{sheet.label}: {message}")


def _refusal(block: Block, options: ReadOptions, message: str) -> FdhcgError:
    if count := likely_units_per_period(block, options):
        lead_in = f"The names come round every {count} rows"
        return RemediableError(message, Remedy(lead_in, {"units_per_period": count}))
    return FdhcgError(message)


def _name_columns(block: Block, options: ReadOptions, count: int) -> list[int]:
    """List the columns of --id, or else the one that seems meant to name the units, if any."""
    if given := block.key_columns(options, ()):
        return given
    spare, claims = _spare(block, options), {}
    for place, at in enumerate(spare):
        title, names = block.header.titles[at], labels_of(block.rows, at)
        distinct, length = len(set(names)), _round_length(names)
        counts_rows = len(names) > count and names == [str(n + 1) for n in range(len(names))]
        if counts_rows or holds_periods(title, []) or 2 * names.count("") > len(names):
            continue
        if is_name_title(title):
            is_meant = True
        elif holds_text([*names[:_SAMPLE_ROWS]]):
            # Text before the variables is a name unless it has few values, as a region has.
            leads = place == at and not (count > 1 and _by_period(names, count))
            is_meant = length == count or (leads and (bool(length) or 2 * distinct > count))
        else:
            is_listed = bool(length) or distinct == len(set(names[:count])) == count < len(names)
            is_meant = at == 0 and is_listed and all(map(str.isdecimal, names))
        if is_meant:
            claims[at] = len(set(names[:count])) == count, is_name_title(title)
    return [max(claims, key=claims.__getitem__)] if claims else []


def _refuse_other_order(block: Block, keys: Sequence[int], count: int) -> None:
    """Refuse names that repeat within the first period, or that a later period lists otherwise."""
    sheet, named, first = block.sheet, list(block.by_key(keys)), dict[str, RawRow]()
    for at, (name, row) in enumerate(named):
        expected, earlier = named[at % count]
        if at < count and first.setdefault(name, row) is not row:
            found = f"{name!r} comes twice in period 1, here and on {sheet.place(first[name])}"
        elif normalize("NFC", name) != normalize("NFC", expected):
            found = (
                f"period {at // count + 1} has {name!r} where period 1 has {expected!r} "
                f"({sheet.place(earlier)})"
            )
        else:
            continue
        raise _refusal(
            block,
            ReadOptions(),
            f"{sheet.label}, {sheet.place(row)}: with --units-per-period {count}, {found}. Every "
            "period must list the same units in the same order. If this column does not name "
            "them, give --id or --number-rows.",
        )


def _refuse_unsure_places(block: Block, own_periods: Sequence[int], count: int) -> None:
    """Refuse signs that a row's place does not tell its unit, where no name can confirm it."""
    sheet = block.sheet
    for at in own_periods:
        if not _by_period(labels_of(block.rows, at), count):
            raise FdhcgError(
                f"{sheet.label}: the column {block.header.names[at]!r} changes within a period of "
                f"{plural(count, 'row')}. Check --units-per-period, and sort the rows by period."
            )
    for row in block.rows:
        if not any(map(is_amount, row.cells)) and any(map(is_word, row.cells)):
            raise FdhcgError(
                f"{sheet.label}, {sheet.place(row)}: this row has no figures, but would count as a "
                "unit and move all below it. Delete it, or write NA for each missing figure."
            )


def _ragged_lines(block: Block, options: ReadOptions, feedback: Feedback) -> set[int]:
    """Refuse rows whose cells have slipped, or with --drop-incomplete give their lines."""
    sheet, header = block.sheet, block.header
    titled = [at for at, title in enumerate(header.titles) if title] or [0]
    ragged = list(ragged_rows(sheet, header, block.rows, used=titled, variables=titled))
    if ragged and not options.drop_incomplete:
        raise refuse(sheet, ragged)
    for fault in ragged:
        feedback.warn(f"{sheet.label}: no figure is taken from {fault.describe(sheet)}")
    return {fault.row.line for fault in ragged}
