"""The last stage: accepts or refuses the rows, says what was read, and makes the Table."""

from array import array
from collections.abc import Sequence
from dataclasses import replace

from fdhcg.model.feedback import Feedback
from fdhcg.model.table import Table
from fdhcg.model.wording import plural
from fdhcg.tables.checks.cautions import cautions, prices_like_columns, titles_like_positions
from fdhcg.tables.checks.periods import find_panel, order_periods
from fdhcg.tables.checks.ratio_columns import ratio_warnings
from fdhcg.tables.checks.slipped_units import slip_warnings
from fdhcg.tables.checks.units import Units, accept_units
from fdhcg.tables.header.columns import as_option, names_of
from fdhcg.tables.numbers.columns import Numbers
from fdhcg.tables.prepared_table.preparation import PreparedTable


def check_table(numbers: Numbers, feedback: Feedback) -> Table:
    """Give the table of the accepted units, after a note on what was read and any warnings.

    A second table gets no advice on its columns or its periods, since the first has had it.
    """
    prepared, units = numbers.prepared, accept_units(numbers)
    _tell(numbers, units, feedback)
    doubts = _doubts(prepared, units, feedback)
    for doubt in doubts:
        feedback.warn(f"{units.sheet.label}: {doubt}")
    table = _as_table(prepared, units, doubts)
    if prepared.like is not None:
        return _named_like(table, prepared.like)
    if units.roles.period is not None and not prepared.wanted.has_order:
        periods = units.labels[units.roles.period]
        order = order_periods(units.sheet, units.subjects, periods, feedback)
        table = replace(table, period_order=order)
    return replace(table, panel=find_panel(units, prepared.namer.panel_of(units.naming)))


def _tell(numbers: Numbers, units: Units, feedback: Feedback) -> None:
    """Say how the table was read, and warn where that may not be what its author meant."""
    prepared, sheet, header, options = numbers.prepared, units.sheet, units.header, units.options
    is_first = prepared.like is None
    feedback.note(_describe(units, prepared.wanted.covariates if is_first else ()))
    if is_first:
        for warning in titles_like_positions(sheet, header, options, prepared.wanted):
            feedback.warn(warning)
    for note in (*prepared.notes, *numbers.notes):
        feedback.note(note)
    for warning in (*prepared.warnings, *units.dropped, *numbers.warnings, *cautions(units)):
        feedback.warn(warning)
    is_numbered_unasked = not (units.naming.columns or options.number_rows)
    if is_first and is_numbered_unasked and (columns := prepared.namer.overlooked()):
        feedback.warn(
            f"{sheet.label}: the units are numbered, though {header.names[columns[0]]!r} seems to "
            "name them. Say --number-rows to keep that, or use those names:\n  "
            + feedback.rerun(sheet.file, {"id": as_option(header, columns)})
        )


def _doubts(prepared: PreparedTable, units: Units, feedback: Feedback) -> tuple[str, ...]:
    """Collect the warnings that bear on the scores, which a report therefore repeats."""
    return (
        *units.sheet.doubts,
        *prices_like_columns(units, prepared.wanted),
        *(ratio_warnings(units, prepared.wanted, feedback) if prepared.like is None else ()),
        *slip_warnings(units),
    )


def _as_table(prepared: PreparedTable, units: Units, doubts: tuple[str, ...]) -> Table:
    header, roles, spellings = units.header, units.roles, prepared.spellings
    marks = {header.names[at]: mark for at in roles.variables if (mark := header.marks[at])}
    return Table(
        names=tuple(units.names),
        inputs=names_of(header, roles.inputs),
        bads=names_of(header, roles.bads),
        outputs=names_of(header, roles.outputs),
        rows=tuple(zip(*(units.values[at] for at in roles.variables), strict=True)),
        marked_fixed=tuple(name for name, mark in marks.items() if mark.fixed),
        marked_roles={name: mark.role for name, mark in marks.items()},
        labels={header.names[at]: tuple(cells) for at, cells in units.labels.items()},
        figures={header.names[at]: tuple(units.values[at]) for _, at in roles.figures},
        spellings={name: found[0] for name, found in spellings.items() if len(found) == 1},
        ranges={name: found for name, found in spellings.items() if len(found) > 1},
        subjects=tuple(units.subjects),
        doubts=doubts,
        lines=array("q", map(units.sheet.source_line, units.rows)),
        copied={header.names[at]: tuple(cells) for at, cells in units.copied.items()},
        may_be_peer=tuple(units.may_be_peer),
        left_out=units.left_out,
        rows_combined=units.rows_combined,
        used_cells=prepared.used_cells(units.rows, units.names) if prepared.used_cells else "",
    )


def _named_like(table: Table, like: Table) -> Table:
    """Give a second table's columns the names that they have in the first."""
    in_first = dict(zip(table.variables, like.variables, strict=True))
    in_first |= {own: first for first, own in table.spellings.items()}
    return replace(
        table,
        inputs=like.inputs,
        bads=like.bads,
        outputs=like.outputs,
        marked_fixed=tuple(in_first[name] for name in table.marked_fixed),
        marked_roles={in_first[name]: role for name, role in table.marked_roles.items()},
        labels={in_first[name]: cells for name, cells in table.labels.items()},
        figures={in_first[name]: cells for name, cells in table.figures.items()},
        spellings=like.spellings,
        ranges=like.ranges,
    )


def _describe(units: Units, covariates: Sequence[str]) -> str:
    """Say in one line how many units were read, and what each column is used for."""
    sheet, header, roles, naming = units.sheet, units.header, units.roles, units.naming

    def listing(columns: Sequence[int]) -> str:
        return ", ".join(
            header.names[at] if header.titles[at] else f"column {at + 1}" for at in columns
        )

    used = {*roles.numbers, *roles.labels, *naming.columns, *roles.consulted, *roles.defined}
    for_estimates = sorted({at for name in covariates for at in header.select(name)})
    used.update(for_estimates)
    ignored = [at for at, title in enumerate(header.titles) if title and at not in used]
    fixed = [at for at in roles.variables if (mark := header.marks[at]) and mark.fixed]
    parts = [
        f"{plural(len(units.rows), 'unit')}, "
        + (f"named by {listing(naming.columns)}" if naming.columns else "numbered"),
        f"inputs: {listing(roles.inputs)}",
        f"outputs: {listing(roles.outputs)}",
        *([f"bad outputs: {listing(roles.bads)}"] if roles.bads else []),
        *([f"marked as fixed: {listing(fixed)}"] if fixed else []),
        f"ignored: {listing(ignored) or 'none'}",
    ]
    if for_estimates:
        parts.append(f"for the estimates: {listing(for_estimates)}")
    if roles.defined:
        parts.append(f"defined: {listing(list(roles.defined))}")
    if roles.copied:
        parts.append(f"copied: {listing(roles.copied)}")
    if counts := units.left_out.counts:
        by_option = (f"{plural(count, 'row')} by {flag}" for flag, count in counts)
        parts.append(f"left out: {', '.join(by_option)}")
    if units.rows_combined:
        how = "sums" if units.options.sum_by else "averages"
        parts.append(f"the units are {how} of {plural(units.rows_combined, 'row')}")
    if units.may_be_peer:
        parts.append(f"{sum(units.may_be_peer):,} may be peers")
    if header.at > 0:
        parts.append(f"header on {sheet.place(sheet.rows[header.at])}")
    return f"{sheet.label}: " + "; ".join(parts)
