"""A sheet to a checked table."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeVar

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.model.wording import plural
from fdhcg.tables import limits
from fdhcg.tables.checks.cautions import Units, cautions, titles_like_positions
from fdhcg.tables.checks.formulas import refuse_uncalculated, refuse_uncalculated_titles
from fdhcg.tables.checks.periods import find_panel, order_periods
from fdhcg.tables.checks.prices import prices_like_columns
from fdhcg.tables.checks.ratio_columns import ratio_warnings
from fdhcg.tables.checks.slipped_units import slip_warnings
from fdhcg.tables.faults import Fault, listed, refuse
from fdhcg.tables.header.columns import Header
from fdhcg.tables.header.finding import as_option, refuse_data_as_header
from fdhcg.tables.header.ragged_rows import ragged_rows
from fdhcg.tables.numbers.columns import read_values
from fdhcg.tables.prepared_table.likely_roles import undecided_roles
from fdhcg.tables.prepared_table.roles import Roles, assign_roles, names_of, resolve_spellings
from fdhcg.tables.prepared_table.unit_names import Namer, Naming, labels_of
from fdhcg.tables.sheet import RawRow, RawSheet

Item = TypeVar("Item")

_SURROGATE = re.compile("[\ud800-\udfff]")


def check_table(
    sheet: RawSheet,
    header: Header,
    options: ReadOptions,
    wanted: Wanted,
    feedback: Feedback,
    *,
    second: bool = False,
) -> Table:
    """A `second` table takes its columns from the first, which has had the advice on them."""
    roles = _settle_roles(sheet, header, options, wanted)
    spellings = resolve_spellings(sheet, header, roles, wanted)
    body = sheet.rows[header.at + 1 :]
    if not 0 < len(body) <= limits.UNITS:
        size = f"more than {limits.UNITS:,} units, the limit" if body else "a header but no units"
        raise FdhcgError(f"{sheet.label}: the table has {size}.")
    faults = list(ragged_rows(sheet, header, roles, body))
    whole = _positions_without(body, faults)
    read = read_values(sheet, header, roles, _pick(body, whole), options)
    values = read.columns
    labels = {at: labels_of(body, at) for at in roles.labels}
    faults += read.faults
    namer = Namer(sheet, header, roles, body)
    unsound = [*faults, *(Fault(row, "no input") for row in read.without_input)]
    readable = _positions_without(body, unsound) if options.drop_incomplete else range(len(body))
    naming = namer.name_units(readable, by_number=options.number_rows)
    # Names that are all formulas leave their column empty, and so it is not chosen.
    could_name = [] if options.number_rows else range(min(roles.variables))
    refuse_uncalculated(sheet, header.at, naming.columns or could_name)
    faults += _without_input(sheet, roles, body, naming, read.without_input)
    faults += _blanks(header, body, whole, naming, labels)
    dropped = [fault for fault in faults if options.drop_incomplete and fault.advice is None]
    kept = _positions_without(body, dropped) if options.drop_incomplete else whole
    faults = [fault for fault in faults if fault.advice or not options.drop_incomplete]
    faults += namer.faults(naming, kept)
    faults += _broken_titles(sheet, header, [*roles.numbers, *roles.labels, *naming.columns])
    faults += _broken_cells(body, kept, [naming.names, *labels.values()])
    if faults:
        raise refuse(sheet, faults)
    if not kept:
        raise FdhcgError(f"--drop-incomplete leaves no unit.\n{listed(sheet, dropped)}")
    if len(kept) < len(whole):
        among_whole = _positions_without(_pick(body, whole), dropped)
        values = {at: _pick(column, among_whole) for at, column in values.items()}

    names = _pick(naming.names, kept)
    feedback.note(_describe(sheet, header, roles, naming, len(kept)))
    for warning in () if second else titles_like_positions(sheet, header, options, wanted):
        feedback.warn(warning)
    for note in read.notes:
        feedback.note(note)
    reading = Units(sheet, header, roles, naming.columns, options, _pick(body, kept), names, values)
    for warning in (*_left_out(sheet, body, naming, dropped), *read.warnings, *cautions(reading)):
        feedback.warn(warning)
    if not (naming.columns or options.number_rows or second) and (columns := namer.overlooked()):
        feedback.warn(
            f"{sheet.label}: the units are numbered, though {header.names[columns[0]]!r} seems to "
            "name them. Say --number-rows to keep that, or use those names:\n  "
            + feedback.rerun(sheet.file, {"id": as_option(header, columns)})
        )
    ratios = () if second else ratio_warnings(reading, wanted, feedback)
    doubts = (
        *sheet.doubts,
        *prices_like_columns(reading, wanted),
        *ratios,
        *slip_warnings(reading),
    )
    for doubt in doubts:
        feedback.warn(f"{sheet.label}: {doubt}")
    order: tuple[str, ...] = ()
    if roles.period is not None and not (second or wanted.has_order):
        periods = _pick(labels[roles.period], kept)
        order = order_periods(sheet, _pick(naming.subjects, kept), periods, feedback)
    marks = {header.names[at]: mark for at in roles.variables if (mark := header.marks[at])}
    return Table(
        names=tuple(names),
        inputs=names_of(header, roles.inputs),
        bads=names_of(header, roles.bads),
        outputs=names_of(header, roles.outputs),
        rows=tuple(zip(*(values[at] for at in roles.variables), strict=True)),
        marked_fixed=tuple(name for name, mark in marks.items() if mark.fixed),
        marked_roles={name: mark.role for name, mark in marks.items()},
        labels={header.names[at]: tuple(_pick(cells, kept)) for at, cells in labels.items()},
        figures={header.names[at]: tuple(values[at]) for _, at in roles.figures},
        spellings={name: found[0] for name, found in spellings.items() if len(found) == 1},
        ranges={name: found for name, found in spellings.items() if len(found) > 1},
        subjects=tuple(_pick(naming.subjects, kept)) if naming.subjects else (),
        period_order=order,
        doubts=doubts,
        lines=array("q", [row.line for row in reading.rows]),
        panel=None if second else find_panel(reading, namer.panel_of(naming)),
    )


def _settle_roles(sheet: RawSheet, header: Header, options: ReadOptions, wanted: Wanted) -> Roles:
    if not (options.inputs and options.outputs):
        refuse_uncalculated_titles(sheet, header.at)
    refuse_data_as_header(sheet, header, options)
    roles = assign_roles(sheet, header, options, wanted)
    if not roles.inputs or not roles.outputs:
        refuse_uncalculated(sheet, header.at, range(len(header.titles)))
        raise undecided_roles(sheet, header, roles, options)
    refuse_uncalculated(sheet, header.at, [*roles.numbers, *roles.ids, *roles.labels])
    return roles


def _broken_titles(sheet: RawSheet, header: Header, used: Sequence[int]) -> Iterator[Fault]:
    for title in dict.fromkeys(header.titles[at] for at in used):
        if _SURROGATE.search(title):
            yield _broken(sheet.rows[header.at], title)


def _broken_cells(
    body: list[RawRow], kept: Sequence[int], columns: list[list[str]]
) -> Iterator[Fault]:
    for texts in columns:
        if _SURROGATE.search("".join(texts)):
            yield from (_broken(body[at], texts[at]) for at in kept if _SURROGATE.search(texts[at]))


def _broken(row: RawRow, text: str) -> Fault:
    """Python's text can hold half of a character, which no file or terminal can take."""
    advice = "Mend the text, or decode its source with the right encoding."
    return Fault(row, "not valid text: it holds a lone surrogate", None, text, advice)


def _positions_without(rows: Sequence[RawRow], faults: Sequence[Fault]) -> Sequence[int]:
    lines = {fault.row.line for fault in faults}
    if not lines:
        return range(len(rows))
    return [at for at, row in enumerate(rows) if row.line not in lines]


def _pick(items: list[Item], positions: Sequence[int]) -> list[Item]:
    return items if len(positions) == len(items) else [items[at] for at in positions]


def _without_input(
    sheet: RawSheet, roles: Roles, body: list[RawRow], naming: Naming, rows: list[RawRow]
) -> Iterator[Fault]:
    doubted = sheet.details.zero_formulas.intersection(roles.inputs)
    cause = ", perhaps since its formulas were never calculated" if doubted else ""
    lines = {row.line for row in rows}
    for row, name in zip(body, naming.names, strict=True) if rows else ():
        if row.line in lines:
            unit = f"the unit {name!r}" if name else "the unit"
            yield Fault(row, f"{unit} has no input above zero{cause}")


def _blanks(
    header: Header,
    body: list[RawRow],
    whole: Sequence[int],
    naming: Naming,
    labels: dict[int, list[str]],
) -> Iterator[Fault]:
    if all(naming.names) and all(map(all, labels.values())):
        return
    for at in whole:
        blank = [column for column, cells in labels.items() if not cells[at]]
        yield from (Fault(body[at], "missing", header.names[column], "") for column in blank)
        if not naming.names[at] and not set(blank) & set(naming.columns):
            yield Fault(body[at], "the unit has no name")


def _left_out(
    sheet: RawSheet, body: list[RawRow], naming: Naming, faults: list[Fault]
) -> Iterator[str]:
    by_line = defaultdict(list)
    for fault in faults:
        by_line[fault.row.line].append(fault)
    for row, name in zip(body, naming.names, strict=True) if faults else ():
        if found := by_line.get(row.line):
            others = len(found) - 1
            more = f", and {plural(others, 'more problem')} in the row" if others else ""
            yield f"{sheet.label}: left out {name!r}, {found[0].describe(sheet)}{more}"


def _describe(sheet: RawSheet, header: Header, roles: Roles, naming: Naming, units: int) -> str:
    def listing(columns: Sequence[int]) -> str:
        return ", ".join(
            header.names[at] if header.titles[at] else f"column {at + 1}" for at in columns
        )

    used = {*roles.numbers, *roles.labels, *naming.columns}
    ignored = [at for at, title in enumerate(header.titles) if title and at not in used]
    fixed = [at for at in roles.variables if (mark := header.marks[at]) and mark.fixed]
    parts = [
        f"{plural(units, 'unit')}, "
        + (f"named by {listing(naming.columns)}" if naming.columns else "numbered"),
        f"inputs: {listing(roles.inputs)}",
        f"outputs: {listing(roles.outputs)}",
        *([f"bad outputs: {listing(roles.bads)}"] if roles.bads else []),
        *([f"marked as fixed: {listing(fixed)}"] if fixed else []),
        f"ignored: {listing(ignored) or 'none'}",
    ]
    if header.at > 0:
        parts.append(f"header on {sheet.place(sheet.rows[header.at])}")
    return f"{sheet.label}: " + "; ".join(parts)
