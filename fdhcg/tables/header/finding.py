"""Refusals of a header, each with a way out that fits the file."""

from collections.abc import Sequence

from fdhcg.model.feedback import NamedColumn
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.advice import RemediableError, Remedy
from fdhcg.tables.header.columns import Header, positions
from fdhcg.tables.notation.kinds import (
    are_numbered_titles,
    is_amount,
    is_name_title,
    is_word,
    is_year,
)
from fdhcg.tables.notation.numbers import looks_numeric
from fdhcg.tables.sheet import RawSheet


def as_option(header: Header, columns: Sequence[int]) -> tuple[NamedColumn, ...]:
    """The columns as an option would name them."""
    return tuple(
        NamedColumn(header.names[at], at + 1 if header.select(str(at + 1)) == [at] else None)
        for at in columns
    )


def refuse_data_as_header(sheet: RawSheet, header: Header, options: ReadOptions) -> None:
    """A unit that is taken for the header would vanish without a word."""
    if options.no_header or options.header_row or sheet.header_is_first:
        return
    if not _looks_like_data(header, options):
        return
    row = sheet.rows[header.at]
    raise RemediableError(
        f"{sheet.label}, {sheet.place(row)}: no header was found, since this row holds numbers. "
        f"If they are the titles, say --header-row {row.line}. If they are a unit's data, say "
        "--no-header, and name the columns by position.",
        Remedy("This takes the row for a unit", {"no_header": True}),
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
