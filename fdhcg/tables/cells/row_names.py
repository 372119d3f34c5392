"""Lines up a header that has no title over the units' names, as R and GAMS write it."""

from collections.abc import Collection

from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.notation.kinds import (
    TITLE_ROWS,
    are_numbered_titles,
    holds_text,
    is_amount,
    is_name_title,
)
from fdhcg.tables.notation.marks import read_mark
from fdhcg.tables.sheet import RawRow, RawSheet, column_of, fold

_SAMPLE_ROWS = 1000


def title_row_names(sheet: RawSheet, options: ReadOptions, feedback: Feedback) -> None:
    """Give the first column an empty title, if every row has one cell more than the header.

    The extra cell could be the last instead, or part of a name. So this is done in silence only
    where the other reading would put text under the title of an input or an output.
    """
    if options.no_header or (at := _short_header(sheet.rows)) is None:
        return
    header, body = sheet.rows[at], sheet.rows[at + 1 :][:_SAMPLE_ROWS]
    first, second = column_of(body, 0), column_of(body, 1)
    is_counted = all(str(cell).isdecimal() for cell in first)
    if len(set(first)) < len(first) or "" in first or all(row.cells[-1] == "" for row in body):
        return
    if not is_counted and (
        all(map(is_amount, first)) or (sheet.delimiter == " " and holds_text(second))
    ):
        return
    named = {fold(name) for name in (*options.inputs, *options.outputs, *options.bad)}
    variables = [at for at, title in enumerate(header.cells) if _is_variable(str(title), named)]
    if any(holds_text(column_of(body, at + 1)) for at in variables):
        return
    if not any(holds_text(column_of(body, at)) for at in variables):
        # A comma may be that of a number, and a title such as `name` is no measure's.
        if sheet.delimiter == "," or is_name_title(str(header.cells[0])):
            return
        feedback.warn(
            f"{sheet.label}, line {header.line}: the header has one cell fewer than the rows, so "
            f"the first column is taken to have no title, and {header.cells[0]!r} to be the "
            "second. If the last column is the one without a title, give it one."
        )
    header.cells.insert(0, "")


def _short_header(rows: list[RawRow]) -> int | None:
    """Find the position of a row of titles that is one cell shorter than every row below."""
    width = len(rows[-1].cells) if rows else 0
    at = next((n for n, row in enumerate(rows[:TITLE_ROWS]) if len(row.cells) == width - 1), None)
    if at is None or width < 3 or any(len(row.cells) != width for row in rows[at + 1 :]):
        return None
    for row in rows[: at + 1]:
        if sum(map(is_amount, row.cells)) > 1 and not are_numbered_titles(row.cells):
            return None
    below = rows[at + 1].cells
    return at if rows[at].cells[0] != "" and sum(map(is_amount, below)) > 1 else None


def _is_variable(title: str, named: Collection[str]) -> bool:
    return read_mark(title) is not None or (fold(title) in named and not title.isdecimal())
