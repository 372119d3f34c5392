"""Refusals of a header, each with a way out that fits the file."""

from collections.abc import Sequence

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, NamedColumn
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables import limits
from fdhcg.tables.column_kinds import (
    are_numbered_titles,
    holds_keys,
    holds_periods,
    is_amount,
    is_name_title,
    is_word,
    is_year,
)
from fdhcg.tables.header import Header, positions
from fdhcg.tables.marks import Role, read_loose_mark, read_mark
from fdhcg.tables.numbers import looks_numeric
from fdhcg.tables.roles import Roles
from fdhcg.tables.sheet import Sheet, column_of

_SAMPLE_ROWS = 1000


def as_option(header: Header, columns: Sequence[int]) -> tuple[NamedColumn, ...]:
    """The columns as an option would name them."""
    return tuple(
        NamedColumn(header.names[at], at + 1 if header.select(str(at + 1)) == [at] else None)
        for at in columns
    )


def refuse_data_as_header(
    sheet: Sheet, header: Header, options: ReadOptions, feedback: Feedback
) -> None:
    """A unit that is taken for the header would vanish without a word."""
    if options.no_header or options.header_row or sheet.header_is_first:
        return
    if not _looks_like_data(header, options):
        return
    row = sheet.rows[header.at]
    raise FdhcgError(
        f"{sheet.label}, {sheet.place(row)}: no header was found, since this row holds numbers. "
        f"If they are the titles, say --header-row {row.line}. If they are a unit's data, say "
        "--no-header, and name the columns by position:\n"
        f"  {feedback.rerun(sheet.file, {'no_header': True})}"
    )


def _looks_like_data(header: Header, options: ReadOptions) -> bool:
    titles = [title for title in header.titles if title]
    numbers = [title for title in titles if is_amount(title)]
    spellings = options.inputs + options.bad + options.outputs
    if not numbers or (header.marked("input") and header.marked("output")):
        return False
    by_title = [name for name in spellings if header.find(name) is not None]
    called = bool(spellings) and len(by_title) == len(spellings)
    if len(numbers) == len(titles) and header.titles[0]:
        # Years, and the 0, 1, 2 that pandas writes, are titles if the options call them so.
        usual = all(map(is_year, numbers)) or numbers == list(map(str, range(len(numbers))))
        return not (usual and called and not _fit_as_positions(header, spellings))
    if are_numbered_titles(header.titles) or (called and is_name_title(titles[0])):
        return False
    if not spellings:
        mostly = 2 * len(numbers) >= len(titles) and not all(map(is_year, numbers))
        return mostly and not any(header.roles)
    return all(map(looks_numeric, by_title)) and _fit_as_positions(header, spellings)


def _fit_as_positions(header: Header, spellings: Sequence[str]) -> bool:
    """Whether the spellings, read as positions, pick out numbers in the header's own row."""
    columns = [positions(name, len(header.titles)) for name in spellings]
    cells = [header.titles[at] for found in columns for at in found]
    if not all(columns) or not any(map(is_amount, cells)):
        return False
    return not any(map(is_word, cells)) or any(header.find(name) is None for name in spellings)


def undecided_roles(sheet: Sheet, header: Header, roles: Roles, feedback: Feedback) -> FdhcgError:
    place = sheet.label if header.at < 0 else f"{sheet.label}, {sheet.place(sheet.rows[header.at])}"
    if sum(map(bool, header.titles)) < 2:
        return FdhcgError(
            f"{place}: found only the column {header.listing()}. A table needs an input and an "
            "output; if the cells are parted by something unusual, name it with --delimiter."
        )
    missing = [name for name in ("inputs", "outputs") if not getattr(roles, name)]
    message = (
        f"{place}: {'nothing says' if header.at < 0 else 'the header does not say'} which columns "
        f"are {' and '.join(missing)}.\nThe columns are {header.listing()}.\n"
        + ("Name them" if header.at < 0 else "Mark their titles with (I) or (O), or name them")
    )
    inputs, outputs = _likely_roles(sheet, header, roles)
    if not inputs or not outputs:
        return FdhcgError(
            f"{message} with --inputs and --outputs. Too few of the columns look like measures "
            "to show how: an input and an output need a column of numbers each."
        )
    if len(inputs + outputs) > limits.MEASURES:
        inputs = inputs[: max(limits.MEASURES - len(outputs), 1)]
    likely = {"inputs": as_option(header, inputs), "outputs": as_option(header, outputs)}
    return FdhcgError(
        f"{message}. This shows the form only; move each column to where it belongs:\n"
        f"  {feedback.rerun(sheet.file, {name: likely[name] for name in missing})}"
    )


def spare_measures(sheet: Sheet, header: Header, roles: Roles) -> list[int]:
    """The columns with no role that seem to measure something, as ids and years do not."""
    rows = sheet.rows[header.at + 1 :][:_SAMPLE_ROWS]
    taken = {*roles.numbers, *roles.ids, *roles.labels}
    spare = []
    for at, title in enumerate(header.titles):
        if not title or at in taken or header.roles[at] == "bad":
            continue
        cells = column_of(rows, at)
        numeric = sum(map(is_amount, cells[:50])) > sum(map(is_word, cells[:50]))
        counts_rows = (
            at == 0 and len(cells) > 2 and list(map(str, cells)) in _row_numbers(len(cells))
        )
        # Past the first column, `units` is a quantity sold.
        keys = holds_keys(title, cells) and not (at and title.casefold() == "units")
        if numeric and not (counts_rows or keys or holds_periods(title, cells)):
            spare.append(at)
    return spare


def _row_numbers(count: int) -> list[list[str]]:
    return [list(map(str, range(first, first + count))) for first in (0, 1)]


def _likely_roles(sheet: Sheet, header: Header, roles: Roles) -> tuple[list[int], list[int]]:
    free = spare_measures(sheet, header, roles)
    bands = _bands(sheet, header)
    outputs = roles.outputs or [at for at in free if bands.get(at) == "output"] or free[-1:]
    inputs = roles.inputs or [at for at in free if bands.get(at) == "input"]
    return inputs or [at for at in free if at not in outputs], outputs


def _bands(sheet: Sheet, header: Header) -> dict[int, Role | None]:
    """The roles that a row above the header spreads over its columns, as merged cells do."""
    bands: dict[int, Role | None] = {}
    above = sheet.rows[header.at - 1].cells if header.at > 0 else []
    role = None
    for at in range(len(header.titles)):
        if at < len(above) and (text := str(above[at])):
            mark = read_mark(text) or read_loose_mark(text)
            role = mark.role if mark else None
        bands[at] = role
    return bands
