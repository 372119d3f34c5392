"""The third stage: makes one long table of the blocks, whichever layout they have."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.header.blocks import Block, Headers
from fdhcg.tables.header.columns import Header
from fdhcg.tables.header.finding import with_loose_marks
from fdhcg.tables.long_table.transposition import measures_as_units, periods_as_units
from fdhcg.tables.sheet import RawRow, RawSheet

if TYPE_CHECKING:
    from fdhcg.tables.long_table.stack import Stack


class LongTable(NamedTuple):
    """The result of the third stage: a header, and `rows` that each hold a unit in one period.

    `options` are those that apply from here on. Stacking a panel sets their `id`, and clears those
    that describe the original header.
    """

    sheet: RawSheet
    header: Header
    rows: list[RawRow]
    options: ReadOptions


def make_long(headers: Headers, options: ReadOptions, feedback: Feedback) -> LongTable:
    """Stack a panel, or pass a long table on. Either gains a doubt if it seems transposed."""
    if options.layout in ("long", "transposed", "stacked"):
        (block,) = headers.blocks.values()
        return _of_one_block(block, options, feedback)
    stack, opened = _stack(headers, options, feedback), headers.cells.opened
    sheet = stack.sheet(opened.sheets[0].delimiter, opened.file)
    doubts = *sheet.doubts, *periods_as_units(sheet, stack.keys), *measures_as_units(sheet, options)
    names = () if options.number_rows else stack.id
    return LongTable(
        replace(sheet, doubts=doubts),
        with_loose_marks(stack.header, sheet, options),
        sheet.rows[1:],
        replace(options, id=names, header_row=None, no_header=False),
    )


def _of_one_block(block: Block, options: ReadOptions, feedback: Feedback) -> LongTable:
    """Make the long table of a block that has a row for each unit, or each unit and period."""
    doubts = tuple(measures_as_units(block.sheet, options))
    if options.layout == "transposed":
        options = replace(options, header_row=None)
    elif options.layout == "stacked":
        from fdhcg.tables.long_table.stacked import add_periods

        block, names = add_periods(block, options, feedback)
        options = replace(options, id=names, number_rows=False)
    return LongTable(replace(block.sheet, doubts=doubts), block.header, block.rows, options)


def _stack(headers: Headers, options: ReadOptions, feedback: Feedback) -> "Stack":
    # Most tables are long, and start sooner without these modules.
    from fdhcg.tables.long_table.several_sheets import (
        stack_measures,
        stack_periods,
        with_accents_alike,
    )
    from fdhcg.tables.long_table.wide import stack_wide

    if options.layout == "wide":
        (block,) = headers.blocks.values()
        return stack_wide(block, headers.split, options)
    blocks = with_accents_alike(headers.blocks)
    if options.layout.endswith("per-measure"):
        return stack_measures(headers.cells.label, blocks, options, feedback)
    return stack_periods(headers.cells.label, blocks, options)
