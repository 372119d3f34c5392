"""Combines the rows that share some columns into one unit, for --average-by and --sum-by."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import reduce

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import Wanted
from fdhcg.model.wording import plural, some
from fdhcg.tables.expressions.arithmetic import EXACT, ONE, rounded
from fdhcg.tables.faults import Fault, positions_without, refuse
from fdhcg.tables.prepared_table.draft import Draft
from fdhcg.tables.prepared_table.formulas import Bound, Formulas
from fdhcg.tables.prepared_table.other_columns import holds_numbers, holds_percentages, is_combined
from fdhcg.tables.sheet import RawCell, RawRow, column_of, labels_of, pick


def combine_rows(draft: Draft, wanted: Wanted, formulas: Formulas | None) -> None:
    """Replace the rows by one for each value of the key columns, which then name the units.

    A new row has the line of its unit's first row, and is blank in the columns that nothing uses.
    """
    roles, flag = draft.roles, "--sum-by" if draft.options.sum_by else "--average-by"
    if draft.options.sum_by:
        _refuse_ratios(draft, wanted)
        draft.warnings += _summed_quotients(draft, formulas) if formulas else ()
    peers_where = formulas.peers_where if formulas else None
    others = [*roles.copied, *(peers_where.columns.values() if peers_where else ())]
    others = [at for at in others if at not in (*roles.keys, *roles.labels, *roles.numbers)]
    numbers = _read_complete_rows(draft)
    units: dict[tuple[str, ...], list[int]] = {}
    for at, key in enumerate(zip(*(labels_of(draft.rows, k) for k in roles.keys), strict=True)):
        units.setdefault(key, []).append(at)
    members = list(units.values())
    columns = {at: _shared_texts(draft, at, members, flag) for at in (*roles.keys, *roles.labels)}
    columns |= {at: [_combined(draft, each, k) for k in members] for at, each in numbers.items()}
    for at in dict.fromkeys(others):
        columns[at] = _other_column(draft, at, members, flag, peers_where)
    draft.warnings += _unequal_counts(draft, units, flag)
    draft.left_out.combined = {
        draft.rows[positions[0]].line: [draft.positions[at] for at in positions]
        for positions in members
    }
    width = len(draft.header.titles)
    draft.keep([positions[0] for positions in members])
    draft.rows = [
        RawRow(row.line, [columns[at][unit] if at in columns else "" for at in range(width)])
        for unit, row in enumerate(draft.rows)
    ]
    draft.roles = replace(roles, ids=list(roles.keys))
    draft.options = replace(draft.options, number_rows=False)


def _refuse_ratios(draft: Draft, wanted: Wanted) -> None:
    """Refuse to add up prices, declared ratios and percentages."""
    header, roles = draft.header, draft.roles

    def refusal(at: int, kind: str, instead: str) -> FdhcgError:
        return FdhcgError(
            f"{draft.sheet.label}: --sum-by cannot add up {header.names[at]!r}, since a sum of "
            f"{kind} means nothing. {instead}, or use --average-by."
        )

    for flag, at in roles.figures:
        if flag == "--prices":
            raise refusal(at, "prices", "Give --prices one price for all units")
    ratios = [at for flag, n in wanted.variables if flag == "--ratio" for at in header.select(n)]
    for at in roles.variables:
        if at in ratios or holds_percentages(draft, at):
            raise refusal(at, "ratios", "Use the amounts behind it")


def _summed_quotients(draft: Draft, formulas: Formulas) -> Iterator[str]:
    """Warn of quotients that are added up. They may be amounts, as a deflated cost is."""
    for at in formulas.needed_for(draft.roles.variables):
        if (expression := formulas.definitions[at].expression).divides_by_column:
            yield (
                f"{draft.sheet.label}: {expression.wording} divides in each row, and --sum-by then "
                "adds up the results. If they are ratios, that sum means nothing: use the amounts "
                "behind them."
            )


def _read_complete_rows(draft: Draft) -> dict[int, list[Decimal]]:
    """Read the numbers of the rows, and refuse or leave out those with faults, before they mix."""
    roles, numbers = draft.roles, {}
    rows = pick(draft.rows, positions_without(draft.rows, draft.faults))
    for at in roles.numbers:
        numbers[at], found = draft.reader.read_role(rows, at, None)
        draft.faults += found
    for at in dict.fromkeys([*roles.keys, *roles.labels]):
        cells, name = zip(rows, column_of(rows, at), strict=True), draft.header.names[at]
        draft.faults += (Fault(row, "missing", name, "") for row, cell in cells if cell == "")
    kept = positions_without(rows, draft.faults)
    draft.drop_incomplete()
    if draft.faults:
        raise refuse(draft.sheet, draft.faults)
    return {at: pick(column, kept) for at, column in numbers.items()}


def _combined(draft: Draft, numbers: Sequence[Decimal], positions: Sequence[int]) -> RawCell:
    total = reduce(EXACT.add, (numbers[at] for at in positions))
    return rounded(total, ONE if draft.options.sum_by else Decimal(len(positions)))


def _other_column(
    draft: Draft, at: int, members: Sequence[list[int]], flag: str, peers_where: Bound | None
) -> list[RawCell]:
    """Give each unit's cell in a column that is only kept or tested."""
    if not holds_numbers(draft, at):
        return _shared_texts(draft, at, members, flag)
    values = draft.reader.spell_plainly(draft.rows, at)
    if is_combined(draft, at, values, members, peers_where):
        return list(_other_amounts(draft, at, members))
    return _shared_texts(draft, at, members, flag, values)


def _other_amounts(draft: Draft, at: int, members: Sequence[list[int]]) -> Iterator[RawCell]:
    """Combine a column that has no role. A unit with a missing cell there gets a blank."""
    numbers, faults = draft.reader.read_any(draft.rows, at)
    if unreadable := [fault for fault in faults.values() if fault.what != "missing"]:
        advice = "Correct these cells, since the column is to be combined."
        raise refuse(draft.sheet, [replace(f, advice=f.advice or advice) for f in unreadable])
    for positions in members:
        yield "" if any(k in faults for k in positions) else _combined(draft, numbers, positions)


def _shared_texts(
    draft: Draft, at: int, members: Sequence[list[int]], flag: str, values: Sequence[str] = ()
) -> list[RawCell]:
    """Give each unit's cell in a column that is not combined, refusing cells that differ.

    Numbers are compared by their `values`, so that their spelling does not count.
    """
    texts, name, faults = labels_of(draft.rows, at), draft.header.names[at], []
    advice = (
        f"{flag} does not combine {name!r}, so it must be the same in all rows of a unit. Add it "
        f"to {flag}, or correct the cells."
    )
    if values:
        advice += (
            " If it is an amount, use a copy that --define makes, and test that only with <, <=, > "
            "or >=."
        )
    values = values or texts
    for first, *rest in members:
        if (other := next((k for k in rest if values[k] != values[first]), None)) is not None:
            place = draft.sheet.place(draft.rows[first])
            what = f"not the {texts[first][:40]!r} that the same unit has on {place}"
            faults.append(Fault(draft.rows[other], what, name, texts[other], advice))
    if faults:
        raise refuse(draft.sheet, faults)
    if at in draft.roles.keys:
        return [texts[positions[0]] for positions in members]
    return column_of([draft.rows[positions[0]] for positions in members], at)


def _unequal_counts(
    draft: Draft, units: dict[tuple[str, ...], list[int]], flag: str
) -> Iterator[str]:
    usual = Counter(map(len, units.values())).most_common(1)[0][0]
    odd = [f"{'-'.join(key)!r} has {len(k):,}" for key, k in units.items() if len(k) != usual]
    if odd:
        harm = "sums cover" if draft.options.sum_by else "averages cover"
        yield (
            f"{draft.sheet.label}: {flag} combines unequal numbers of rows: {some(odd)}, where the "
            f"others have {plural(usual, 'row')} each. Check that the {harm} what you mean to "
            "compare."
        )
