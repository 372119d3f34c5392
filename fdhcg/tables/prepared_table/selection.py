"""Chooses the rows of --where and --exclude, and the peers of --peers-where."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from operator import not_
from typing import TYPE_CHECKING

from fdhcg.model.errors import FdhcgError
from fdhcg.model.table import excluded_as, one_name_each
from fdhcg.tables.faults import nearest, positions_without
from fdhcg.tables.prepared_table.draft import Draft
from fdhcg.tables.prepared_table.unit_names import Namer, names_by
from fdhcg.tables.sheet import RawRow, pick

if TYPE_CHECKING:
    from fdhcg.tables.prepared_table.calculation import Calculator

# This gives rows with those of some columns' cells that --define adds.
Fill = Callable[[list[RawRow], Sequence[int]], list[RawRow]]


def apply_where(draft: Draft, calculator: "Calculator") -> None:
    """Leave out the rows that do not meet each --where.

    A row whose cells have slipped sideways is not judged by them, and keeps its fault.
    """
    ragged = {fault.row.line for fault in draft.faults}
    for condition in calculator.formulas.where:
        sound = [row for row in draft.rows if row.line not in ragged] if ragged else draft.rows
        met, faults = calculator.test(condition, sound)
        if ragged:
            answers = iter(met)
            met = [row.line in ragged or next(answers) for row in draft.rows]
        wording = condition.expression.wording
        if not any(met):
            others = (
                " that the earlier --where kept"
                if condition is not calculator.formulas.where[0]
                else ""
            )
            message = f"{draft.sheet.label}: no row{others} meets {wording}."
            raise FdhcgError("\n".join([message, *draft.warnings]))
        gone = compress(draft.positions, map(not_, met))
        draft.left_out.add(gone, "--where", f"does not meet {wording}")
        draft.faults += faults
        draft.keep(list(compress(range(len(met)), met)))


def apply_exclude(draft: Draft, fill: Fill) -> None:
    """Leave out the units of --exclude in every period, and refuse a name that no row ever had."""
    unknown, all_rows = dict.fromkeys(draft.options.exclude), list(draft.left_out.rows)
    excluded: dict[str, list[int]] = {}
    known: set[str] = set()
    for columns in _ways_to_name(draft, fill):
        names = names_by(fill(all_rows, columns), columns, range(len(all_rows)), draft.roles)
        for at, name in enumerate(names):
            if name in unknown and name:
                excluded.setdefault(name, []).append(at)
        if not (unknown := {name: None for name in unknown if name not in excluded}):
            break
        known.update(names)
    for name in unknown:
        advice = one_name_each(name, known, "--exclude")
        hint = f" {advice}" if advice else nearest(name, known)
        raise FdhcgError(f"{draft.sheet.label}: --exclude: no unit is named {name!r}.{hint}")
    for name, positions in excluded.items():
        draft.left_out.add(positions, "--exclude", excluded_as(name))
    gone = {at for positions in excluded.values() for at in positions}
    draft.keep([k for k, at in enumerate(draft.positions) if at not in gone])
    if not draft.rows:
        raise FdhcgError(f"{draft.sheet.label}: --exclude leaves no unit.")


def _ways_to_name(draft: Draft, fill: Fill) -> Iterator[tuple[int, ...]]:
    """List the sets of columns by which a user may call a unit, the likeliest first."""
    roles = draft.roles
    rows = fill(draft.rows, [*roles.ids, *roles.labels])
    namer = Namer(draft.sheet, draft.header, roles, rows, draft.positions)
    sound = positions_without(rows, draft.faults)
    ways = namer.ways_to_call(namer.name_units(sound, by_number=draft.options.number_rows))
    if keys := roles.keys:
        # Row numbers are no names once the rows are combined, unless they were asked for.
        ways = [way for way in ways if way or draft.options.number_rows]
        ways = [keys, *filter(None, [namer.without_periods(keys)]), *ways]
    return iter(dict.fromkeys(map(tuple, ways)))


def find_peers(draft: Draft, calculator: "Calculator") -> list[bool]:
    """Tell whether each row meets --peers-where. The list is empty without that option."""
    if (condition := calculator.formulas.peers_where) is None:
        return []
    sound = positions_without(draft.rows, draft.faults)
    met, faults = calculator.test(condition, pick(draft.rows, sound), are_filled=True)
    draft.faults += faults
    meeting = set(compress(sound, met))
    return [at in meeting for at in range(len(draft.rows))]
