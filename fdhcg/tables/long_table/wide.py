"""Stacks a wide panel, which has a row for each unit and a column for each measure and period."""

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.header.blocks import Block
from fdhcg.tables.header.columns import Split
from fdhcg.tables.long_table.stack import Part, Stack
from fdhcg.tables.notation.marks import read_mark
from fdhcg.tables.sheet import fold


def stack_wide(block: Block, split: Split, options: ReadOptions) -> Stack:
    """Make a row of each unit in each period. Columns outside the `split` go into all its rows."""
    sheet, header = block.sheet, block.header
    constant = [at for at in range(len(header.titles)) if at not in split]
    keys = block.key_columns(options, constant) or [
        at for at in constant if not at and not header.marks[at]
    ]
    if not set(keys) <= set(constant):
        raise FdhcgError(f"{sheet.label}: --id names a column of one period.")
    measures: dict[str, str] = {}
    for measure, _ in split.values():
        measures.setdefault(fold(measure), measure)
    places = {name: at for at, name in enumerate(measures, len(constant))}
    periods: dict[str, dict[int, int]] = {}
    for column, (measure, period) in split.items():
        columns = periods.setdefault(period, dict(enumerate(constant)))
        if (other := columns.setdefault(places[fold(measure)], column)) != column:
            raise FdhcgError(
                f"{sheet.label}: columns {other + 1} and {column + 1} both hold {measure!r} for "
                f"{period}. Give each measure one column in each period."
            )
    titles = [*(header.titles[at] for at in constant), *measures.values()]
    stack = Stack(sheet.label, titles, list(map(constant.index, keys)))
    for columns in periods.values():
        for at, column in columns.items():
            if not read_mark(header.titles[column]):  # so any mark is a band's
                stack.mark(at, header.marks[column])
    stack.add_grid(
        block.rows,
        list(periods),
        lambda row, period: [Part(block, row, periods[period])],
        list(places.values()),
        named=bool(keys) and not options.number_rows,
    )
    return stack
