"""Warnings about a table that can be read, but perhaps not as its author meant it."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from fdhcg.model.declared import flag_of
from fdhcg.model.option_numbers import COLUMN_PREFIX
from fdhcg.model.read_options import ROLES, ReadOptions, Wanted
from fdhcg.model.wording import some
from fdhcg.tables.checks.float_noise import find_noise
from fdhcg.tables.checks.units import Units
from fdhcg.tables.header.columns import Header, positions
from fdhcg.tables.notation.kinds import is_amount
from fdhcg.tables.notation.marks import looks_marked, read_loose_mark
from fdhcg.tables.notation.numbers import looks_numeric
from fdhcg.tables.prepared_table.likely_roles import spare_variables
from fdhcg.tables.sheet import RawSheet, cell_at, column_of

_SUMMARY_WORDS = (
    "(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|totale?|average|avg|mean|median|mittelwert)"
)
_SUMMARY_START = re.compile(rf"{_SUMMARY_WORDS}\b.*", re.IGNORECASE)
_SUMMARY_LINE = re.compile(
    rf"^(?:{_SUMMARY_WORDS}|minimum|maximum|weights?|std\.? ?dev\.?|standard deviation|moyenne"
    r"|promedio|média|insgesamt|totaal|razem|toplam|итого|всего|среднее|[合总總小][计計]|平均值?"
    r"|합계|평균):?$",
    re.IGNORECASE | re.MULTILINE,
)
_SUMMARY_AT_THE_END = "min", "max", "sd", "std", "stdev", "count", "all", "overall"
_MOST_NAMED = 5
_ROWS_LOOKED_AT = 50
_SCORED = "scored as a unit and can serve as a peer"


def cautions(units: Units) -> Iterator[str]:
    """Warn of rows that may be no units, of hidden or unused columns, and of noise in numbers."""
    label = units.sheet.label
    summaries = _summary_rows(units)
    for at in summaries[:_MOST_NAMED]:
        yield (
            f"{label}, {units.sheet.place(units.rows[at])}: {units.names[at]!r} looks like a "
            f"summary row, but it is {_SCORED}. Delete it if it is not one."
        )
    if stray := [at for at in _below_gaps(units) if at not in summaries[:_MOST_NAMED]]:
        yield (
            f"{label}: the table goes on below a blank gap, with {units.listing(stray)}. Each row "
            f"there is {_SCORED}. Delete what is no unit."
        )
    for check in (_data_above_header, _hidden, _unused_marks, _unmarked, _noise):
        yield from (f"{label}{each}" for each in check(units))


def _summary_rows(units: Units) -> list[int]:
    """Find the units that look like totals or averages, by their names or their figures."""
    names = units.names
    last = range(len(names))[-3:]
    found = {at for at in last if _SUMMARY_START.fullmatch(names[at])}
    found |= {at for at in last if at > 2 and names[at].casefold() in _SUMMARY_AT_THE_END}
    if words := set(_SUMMARY_LINE.findall("\n".join(names))):
        found |= {at for at, name in enumerate(names) if name in words}
    # Whatever it is called, a row at either end may be the sum of the others.
    if len(names) > 3:
        ends = {0, len(names) - 1}
        for at in units.roles.variables:
            total = sum(units.values[at]) if ends else 0
            ends = {end for end in ends if 2 * units.values[at][end] == total}
        found |= ends
    return sorted(found)


def _below_gaps(units: Units) -> list[int]:
    """Find the first unit under each stretch of empty rows, unless all rows are spaced so."""
    rows = units.sheet.rows[max(units.header.at, 0) :]
    if rows[-1].line - rows[0].line < len(rows):
        return []
    gaps = [
        below.line - above.line - units.sheet.line_breaks(above) for above, below in pairwise(rows)
    ]
    usual = max(min(gaps), 1)
    lines = [row.line for row in units.rows]
    starts = (row.line for row, gap in zip(rows[1:], gaps, strict=True) if gap > usual)
    return sorted({bisect_left(lines, line) for line in starts} - {0, len(lines)})


def _data_above_header(units: Units) -> Iterator[str]:
    sheet, header = units.sheet, units.header
    above = [] if units.options.header_row else sheet.rows[: max(header.at, 0)]
    for row in above:
        if all(looks_numeric(cell_at(row, at)) for at in units.roles.variables):
            yield (
                f", {sheet.place(row)}: these numbers stand above the header, which is on "
                f"{sheet.place(sheet.rows[header.at])}, and are left out. If they are a unit, "
                "move them below it."
            )
            return


def _hidden(units: Units) -> Iterator[str]:
    details, names = units.sheet.details, units.header.names
    numbers = units.roles.in_file(units.roles.numbers)
    if details.hidden_rows and (
        rows := [at for at, row in enumerate(units.rows) if row.line in details.hidden_rows]
    ):
        yield (
            f": hidden or filtered out in the workbook: {units.listing(rows)}. Such a row is "
            f"{_SCORED}. Delete it if it is not to count."
        )
    if columns := [names[at] for at in numbers if at in details.hidden_columns]:
        yield (
            f": hidden in the workbook, but used: the column {', '.join(map(repr, columns))}. To "
            f"leave it out, name only the others {_as_roles(units.options)}."
        )
    for at in numbers:
        if at in details.zero_formulas:
            yield (
                f": every formula in the column {names[at]!r} gives 0. If they were never "
                "calculated, open the workbook, recalculate it and save it."
            )


def _unused_marks(units: Units) -> Iterator[str]:
    header, roles, options = units.header, units.roles, units.options
    named = {*roles.numbers, *roles.labels, *units.naming.columns, *roles.consulted}
    for at, (title, mark) in enumerate(zip(header.titles, header.marks, strict=True)):
        if mark and mark.role == "bad":
            if at in roles.outputs:
                yield f": {title!r} is marked as a bad output, but --outputs makes it a good one."
            elif at not in named and not options.bad:
                yield (
                    f": {title!r} is marked as a bad output, but is ignored, since --outputs "
                    "replaces the header's marks. Name it with --bad to count it."
                )
        elif at not in named and not mark and looks_marked(title):
            loose = read_loose_mark(title)
            # Options that name a role's columns leave out the others on purpose.
            given = {"input": options.inputs, "output": options.outputs, "bad": options.outputs}
            if given[loose.role] if loose else options.inputs and options.outputs:
                continue
            if any(map(looks_numeric, column_of(units.rows[:_ROWS_LOOKED_AT], at))):
                yield (
                    f": the title {title!r} looks as if it marks a role, but the column is "
                    "ignored. To use it, mark it (I), (O) or (OBad), or name it with "
                    f"{' or '.join(flag_of(r) for r in ROLES if not options.values[r])}."
                )


def _unmarked(units: Units) -> Iterator[str]:
    """Warn of columns of amounts that are left out because only others have loose marks."""
    header, roles = units.header, units.roles
    spare = spare_variables(units.sheet, header, roles) if header.loose else []
    if names := [
        header.names[at]
        for at in spare
        if at not in (*units.naming.columns, *roles.consulted) and not header.roles[at]
    ]:
        yield (
            f": the roles are taken from words in the titles, which leaves out "
            f"{', '.join(map(repr, names))}. To use these, name all the columns "
            f"{_as_roles(units.options)}."
        )


def _as_roles(options: ReadOptions) -> str:
    given = options.inputs or options.outputs
    return "as inputs and outputs" if given else "with --inputs and --outputs"


def _noise(units: Units) -> Iterator[str]:
    if units.options.digits is not None:
        return
    found = {}
    for at, column in units.values.items():
        if noise := find_noise(column):
            found[at] = noise
    for rounding_helps in (True, False):
        kind = {at: n for at, n in found.items() if (n.digits is not None) == rounding_helps}
        if not kind:
            continue
        at, first = next(iter(kind.items()))
        row, more = first.positions[0], sum(len(noise.positions) for noise in kind.values()) - 1
        meant = format(first.meant, "f" if abs(first.meant.adjusted()) < 20 else "e")
        digits = min(noise.digits or 0 for noise in kind.values())
        yield (
            f", {units.sheet.place(units.rows[row], units.header.names[at])}: "
            f"{units.values[at][row]} looks like {meant} with floating-point noise"
            + (f", as {'do' if more > 1 else 'does'} {more:,} more" if more else "")
            + ". It is taken exactly, which can decide a tie. "
            + (f"Round it away with --digits {digits}." if digits else "Put 0 if that is meant.")
        )


def titles_like_positions(
    sheet: RawSheet, header: Header, options: ReadOptions, wanted: Wanted
) -> Iterator[str]:
    """Warn where a number in an option was taken as a title, but may be meant as a position."""
    named = [(flag_of(role), name) for role in ROLES for name in options.values[role]]
    named += *wanted.variables, *wanted.figures
    numbers = [(flag, name) for flag, name in dict.fromkeys(named) if name[:1].isdecimal()]
    if not all(positions(name, len(header.titles)) for _, name in numbers):
        return  # one of them can only be a title, so the others are too
    rows = sheet.rows[header.at + 1 :][:_ROWS_LOOKED_AT]
    for flag, name in numbers:
        titled, placed = header.find(name), positions(name, len(header.titles))
        if titled is None or placed == [titled]:
            continue
        if all(any(map(is_amount, column_of(rows, at))) for at in placed):
            others = some([repr(header.names[at]) for at in placed])
            yield (
                f"{sheet.label}: {flag} {name} could be a title or a position. It was taken as the "
                f"title of column {titled + 1}. If you meant {others}, name that by its title."
            )


def prices_like_columns(units: Units, wanted: Wanted) -> Iterator[str]:
    """Warn where a number in --prices was taken as a price, but may be meant as a column.

    It may if it is the title of a spare column of numbers, or if it is the position of one and
    other options name columns by position.
    """
    header, roles, options = units.header, units.roles, units.options
    named = *options.inputs, *options.outputs, *(name for name, _ in wanted.constant_prices)
    by_position = any(name[:1].isdecimal() and header.find(name) is None for name in named)
    taken = {*roles.variables, *roles.labels, *units.naming.columns}
    for name, price in wanted.constant_prices:
        if not (price.isdecimal() and (by_position or header.find(price) is not None)):
            continue
        for column in set(header.select(price)) - taken:
            if any(map(is_amount, column_of(units.rows[:_ROWS_LOOKED_AT], column))):
                yield (
                    f"--prices {name}={price} was taken as a price of {price} for every unit. If "
                    f"you meant column {price}, write {name}={COLUMN_PREFIX}{price}. If not, "
                    f"write {price}.0 to say so."
                )
