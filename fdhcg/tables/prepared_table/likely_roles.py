"""Explains why a table's roles are unknown, and suggests them where its titles leave no doubt."""

import re
from collections.abc import Sequence

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.wording import some
from fdhcg.tables.faults import RemediableError, Remedy
from fdhcg.tables.header.columns import Header, as_option
from fdhcg.tables.notation.kinds import holds_keys, holds_periods, is_amount, is_word
from fdhcg.tables.notation.marks import Role, read_loose_mark, read_mark
from fdhcg.tables.notation.vocabulary import suggests
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawCell, RawSheet, column_of

_SAMPLE_ROWS = 1000
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def undecided_roles(
    sheet: RawSheet, header: Header, roles: Roles, options: ReadOptions
) -> FdhcgError:
    """Make the error for a table that lacks inputs or outputs, with the advice that fits it."""
    place = sheet.label if header.at < 0 else f"{sheet.label}, {sheet.place(sheet.rows[header.at])}"
    if sum(map(bool, header.titles)) < 2:
        hint = "if the cells are parted by something unusual, name it with --delimiter"
        if options.delimiter is not None:
            hint = f"check that the cells are parted by {options.delimiter!r}"
        return FdhcgError(
            f"{place}: found only the column {header.listing()}. A table needs an input and an "
            f"output; {hint}."
        )
    missing = [name for name in ("inputs", "outputs") if not getattr(roles, name)]
    message = (
        f"{place}: {'nothing says' if header.at < 0 else 'the header does not say'} which columns "
        f"are {' and '.join(missing)}.\nThe columns are {header.listing()}.\n"
    )
    spare = spare_variables(sheet, header, roles)
    told = _told_roles(sheet, header, spare, missing)
    if shape := _wide_panel(header, spare) or (
        not told and _variables_in_rows(sheet, header, roles, spare)
    ):
        return FdhcgError(message + shape)
    message += "Name them" if header.at < 0 else "Mark their titles with (I) or (O), or name them"
    message += f" with {' and '.join(f'--{name}' for name in missing)}, by title or position."
    if len(spare) < len(missing):
        return FdhcgError(f"{message} An input and an output need a column of numbers each.")
    if told is None:
        amounts = [f"{header.names[at]!r} (column {at + 1})" for at in spare]
        return FdhcgError(f"{message} These hold amounts: {some(amounts, 20)}.")
    changes = {name: as_option(header, told[name]) for name in missing}
    return RemediableError(message, Remedy("The titles suggest this; check it first", changes))


def _told_roles(
    sheet: RawSheet, header: Header, spare: list[int], missing: list[str]
) -> dict[str, list[int]] | None:
    """Give the columns that the titles suggest for each `missing` role. None if in doubt."""
    bands = _bands(sheet, header)
    told: dict[str, list[int]] = {"inputs": [], "outputs": [], "unknown": []}
    for at in spare:
        title = header.titles[at]
        kinds = [kind for kind in ("input", "output", "doubtful") if suggests(title, kind)]
        role = bands[at] or header.roles[at] or (kinds[0] if len(kinds) == 1 else None)
        if role not in ("input", "output") and (role or kinds):
            return None
        told[f"{role}s" if role else "unknown"].append(at)
    empty = [name for name in missing if not told[name]]
    if len(empty) == len(told["unknown"]) == 1:  # nothing else can fill that role
        return told | {empty[0]: told["unknown"]}
    return None if empty or told["unknown"] else told


def _wide_panel(header: Header, spare: list[int]) -> str | None:
    """Give advice if the titles hold several years."""
    years = sorted({year for at in spare for year in _YEAR.findall(header.titles[at])})
    if len(years) < 2:
        return None
    return (
        f"The titles hold the years {some(years)}. To score one year, name its columns with "
        "--inputs and --outputs."
    )


def _variables_in_rows(
    sheet: RawSheet, header: Header, roles: Roles, spare: list[int]
) -> str | None:
    """Give advice if one column holds all amounts, and another names their measures."""
    rows = sheet.rows[header.at + 1 :][:_SAMPLE_ROWS]
    if roles.variables or not rows:
        return None
    columns = {at: column_of(rows, at) for at in range(len(header.titles)) if header.titles[at]}
    periods = [at for at, cells in columns.items() if holds_periods(header.titles[at], cells)]
    labels = [at for at in columns if at not in spare and at not in periods][:10]
    for item in reversed([at for at in labels if all(map(is_word, columns[at]))]):
        for unit in labels:
            keys = list(zip(*(columns[at] for at in (unit, *periods)), strict=True))
            observations = len(set(keys))
            if not 4 <= 2 * observations <= len(rows) or _variants(keys, columns[item]) < len(rows):
                continue
            amounts = [at for at in spare if _variants(keys, columns[at]) > observations]
            if len(amounts) == 1:
                variables = some([repr(str(each)) for each in dict.fromkeys(columns[item])])
                return (
                    f"The column {header.names[item]!r} seems to name the measures ({variables}), "
                    f"and {header.names[amounts[0]]!r} to hold the amounts of all. Each measure "
                    "needs a column of its own, and each unit one row: pivot the table first."
                )
    return None


def _variants(keys: Sequence[object], cells: Sequence[RawCell]) -> int:
    return len(set(zip(keys, cells, strict=True)))


def spare_variables(sheet: RawSheet, header: Header, roles: Roles) -> list[int]:
    """List the columns with no role that seem to measure something, as ids and years do not."""
    rows = sheet.rows[header.at + 1 :][:_SAMPLE_ROWS]
    taken = set(roles.used)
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
        keys |= suggests(title, "key") and all(str(cell).isdigit() for cell in cells)
        if numeric and not (counts_rows or keys or holds_periods(title, cells)):
            spare.append(at)
    return spare


def _row_numbers(count: int) -> list[list[str]]:
    return [list(map(str, range(first, first + count))) for first in (0, 1)]


def _bands(sheet: RawSheet, header: Header) -> dict[int, Role | None]:
    """Give each column the role that a row above the header spreads over it, if any."""
    bands: dict[int, Role | None] = {}
    above = sheet.rows[header.at - 1].cells if header.at > 0 else []
    role = None
    for at in range(len(header.titles)):
        if at < len(above) and (text := str(above[at])):
            mark = read_mark(text) or read_loose_mark(text)
            role = mark.role if mark else None
        bands[at] = role
    return bands
