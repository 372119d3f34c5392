"""Decides whether a kept or tested column is combined with its rows, or describes their unit.

Cells alone cannot always tell a code from an amount, so whatever is not plain is said.
"""

import re
from collections.abc import Iterator, Sequence

from fdhcg.tables.expressions.syntax import (
    Column,
    Comparison,
    Junction,
    Membership,
    Negation,
    Node,
    Number,
    Text,
)
from fdhcg.tables.notation.kinds import holds_keys, holds_periods, holds_text, is_amount
from fdhcg.tables.notation.vocabulary import suggests
from fdhcg.tables.prepared_table.draft import Draft
from fdhcg.tables.prepared_table.formulas import Bound
from fdhcg.tables.sheet import column_of, texts_of

_SAMPLE_ROWS = 1000
_CLASS_TITLE = re.compile(
    r"(.*[ _.-])?(class|category|type|kind|zone|tier|band|status|sector|region|group|flag|dummy)"
)
_PLACE_TITLE = re.compile(r"(.*[ _.-])?(lat|latitude|lon|lng|long|longitude|altitude|elevation)")
_LEADING_ZERO = re.compile(r"0\d+")


def holds_numbers(draft: Draft, at: int) -> bool:
    """Whether a column holds numbers, and not text."""
    sample = column_of(draft.rows[:_SAMPLE_ROWS], at)
    return not holds_text(sample) and any(map(is_amount, column_of(draft.rows, at)))


def holds_percentages(draft: Draft, at: int) -> bool:
    cells = column_of(draft.rows[:_SAMPLE_ROWS], at)
    return "%" in draft.header.titles[at] or any(
        str(cell).endswith("%") and is_amount(cell) for cell in cells
    )


def is_combined(
    draft: Draft, at: int, values: Sequence[str], members: Sequence[list[int]], test: Bound | None
) -> bool:
    """Decide on a column of numbers that has no role, and tell the user.

    `values` spell its numbers in one way, `members` list each unit's rows, and `test` is the
    condition of --peers-where.
    """
    title, is_sum = draft.header.titles[at], bool(draft.options.sum_by)
    if (test and at in _matched(test.expression.root, test)) or (is_sum and _is_rate(draft, at)):
        return False
    if at in draft.roles.defined or draft.header.marks[at]:
        _say_combined(draft, at, is_doubtful=False)
        return True
    distinct = {each for each in set(values) if each[-1:].isdigit()}  # without the missing cells
    if distinct <= {"0", "1"} or _holds_codes(draft, at):
        return False
    by_unit = [{values[k] for k in rows} for rows in members if rows[1:]]
    is_amount_title = any(suggests(title, kind) for kind in ("input", "output", "count"))
    if not (varying := sum(len(each) > 1 for each in by_unit)):
        if is_sum and by_unit:
            is_tested = test is not None and at in test.columns.values()
            _say_constant(draft, at, is_doubtful=is_tested or is_amount_title)
        return False
    # What stays the same within most units describes them. Rows of 0 may only have nothing to add.
    is_steady = 2 * varying < len(by_unit) - by_unit.count({"0"})
    may_be_class = not is_amount_title and all(len(each) == 1 for each in distinct)
    if is_steady and (is_sum or may_be_class):
        return False
    is_whole = not any("." in each and "E+" not in each for each in distinct)
    _say_combined(draft, at, is_doubtful=not is_amount_title and (is_sum or is_whole))
    return True


def _matched(node: Node, test: Bound) -> Iterator[int]:
    """List the columns that a condition matches with given values, as one does with a code."""
    if isinstance(node, Negation):
        yield from _matched(node.condition, test)
    elif isinstance(node, Junction):
        for condition in node.conditions:
            yield from _matched(condition, test)
    elif isinstance(node, Membership) and isinstance(node.subject, Column):
        yield test.columns[node.subject.title]
    elif isinstance(node, Comparison) and node.operator in ("==", "!="):
        for one, other in ((node.left, node.right), (node.right, node.left)):
            if isinstance(one, Column) and isinstance(other, Number | Text) and other.value != "":
                yield test.columns[one.title]


def _holds_codes(draft: Draft, at: int) -> bool:
    """Whether a column's title, or the spelling of its cells, shows periods or codes."""
    title, cells = draft.header.titles[at].casefold(), texts_of(draft.rows[:_SAMPLE_ROWS], at)
    if holds_periods(title, cells) or any(map(_LEADING_ZERO.fullmatch, cells)):
        return True
    if _CLASS_TITLE.fullmatch(title) or suggests(draft.header.titles[at], "key"):
        return holds_keys("code", cells)
    return holds_keys(draft.header.titles[at], cells) and title != "units"


def _is_rate(draft: Draft, at: int) -> bool:
    """Whether a column seems to hold rates, prices or coordinates, whose sum means nothing."""
    title = draft.header.titles[at]
    return (
        any(suggests(title, kind) for kind in ("ratio", "perhaps a ratio"))
        or any(word in title.casefold() for word in ("price", "tariff", "wage"))
        or _PLACE_TITLE.fullmatch(title.casefold()) is not None
        or holds_percentages(draft, at)
    )


def _say_combined(draft: Draft, at: int, *, is_doubtful: bool) -> None:
    how = "--sum-by adds up" if draft.options.sum_by else "--average-by averages"
    said = f"{draft.sheet.label}: {how} {draft.header.names[at]!r} too"
    if is_doubtful:
        draft.warnings.append(
            f"{said}, since it differs within a unit. If it is a code and no amount, make it the "
            "same in all rows of a unit."
        )
    else:
        draft.notes.append(f"{said}, before it is tested or kept.")


def _say_constant(draft: Draft, at: int, *, is_doubtful: bool) -> None:
    (draft.warnings if is_doubtful else draft.notes).append(
        f"{draft.sheet.label}: {draft.header.names[at]!r} is the same in all rows of each unit, so "
        "--sum-by does not add it up. For its sum, use a copy that --define makes."
    )
