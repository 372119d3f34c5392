"""Stacks a panel that has a sheet or a file for each period, or for each measure."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain, islice
from unicodedata import normalize

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions, joins_files
from fdhcg.model.wording import some
from fdhcg.tables.faults import Fault, refuse
from fdhcg.tables.header.blocks import Block
from fdhcg.tables.header.finding import refuse_data_as_header
from fdhcg.tables.long_table.stack import MOST_NAMED, Part, Stack, first_of
from fdhcg.tables.notation.kinds import DATE_IN_TITLE
from fdhcg.tables.notation.marks import read_mark
from fdhcg.tables.sheet import RawCell, RawRow, fold, labels_of


def with_accents_alike(blocks: Mapping[str, Block]) -> Mapping[str, Block]:
    """Give one spelling to each text whose accents the blocks encode in several ways.

    That is the composed one, so that the order of the files does not count. Other texts stay.
    """
    rows = (row.cells for block in blocks.values() for row in block.rows)
    titles = (title for block in blocks.values() for title in block.header.titles)
    cells = chain(chain.from_iterable(rows), titles)
    texts = {cell for cell in cells if isinstance(cell, str) and not cell.isascii()}
    composed = {text: normalize("NFC", text) for text in texts}
    spellings = Counter(composed.values())
    changes: dict[RawCell, str] = {old: new for old, new in composed.items() if spellings[new] > 1}
    if not changes:
        return blocks
    return {
        name: Block(
            block.sheet,
            replace(block.header, titles=[changes.get(t, t) for t in block.header.titles]),
            [RawRow(row.line, [changes.get(c, c) for c in row.cells]) for row in block.rows],
        )
        for name, block in blocks.items()
    }


def stack_periods(label: str, blocks: Mapping[str, Block], options: ReadOptions) -> Stack:
    """Stack a block for each period. Their columns are matched by name, in any order."""
    titles: dict[str, str] = {}
    for block in blocks.values():
        header = block.header
        refuse_data_as_header(block.sheet, header, options)
        for name, title, mark in zip(header.names, header.titles, header.marks, strict=True):
            first = read_mark(titles.setdefault(fold(name), title))
            if first and mark and (first.role, first.fixed) != (mark.role, mark.fixed):
                raise FdhcgError(
                    f"{block.sheet.label}: {title!r} is marked as {titles[fold(name)]!r} in an "
                    "earlier period. Give a column the same role in all."
                )
    places = {name: at for at, name in enumerate(titles)}
    columns = {
        b: {places[fold(name)]: at for at, name in enumerate(b.header.names)}
        for b in blocks.values()
    }
    lead = next(iter(blocks.values()))
    keys = lead.key_columns(options, range(len(lead.header.titles)))
    stack = Stack(label, list(titles.values()), keys)
    for period, block in blocks.items():
        for at, column in columns[block].items():
            if block.header.marks[column] != read_mark(block.header.titles[column]):  # by a band
                stack.mark(at, block.header.marks[column])
        for row in block.rows:
            stack.add(period, [Part(block, row, columns[block])])
    if keys and all(at in each for each in columns.values() for at in keys):
        units = {b: dict(b.by_key([each[at] for at in keys])) for b, each in columns.items()}
        stack.doubts += _missing_units(stack, units, "is taken to be absent in that period")
    return stack


def stack_measures(
    label: str, measures: Mapping[str, Block], options: ReadOptions, feedback: Feedback
) -> Stack:
    """Join a block for each measure, each with a column for each period.

    Units are matched by name. The columns of text are kept, for --group: those of the first sheet,
    or of the file that has most, since a pattern may list files in another order.
    """
    blocks = list(measures.values())
    keys = {block: _name_columns(block, options) for block in blocks}
    periods = {block: _period_columns(block, keys[block], options, feedback) for block in blocks}
    units = {block: _each_once(block, keys[block]) for block in blocks}

    def texts(block: Block) -> list[int]:
        taken = {*keys[block], *periods[block].values()}
        columns = range(len(block.header.titles))
        return [at for at in columns if at not in taken and not block.holds_amounts(at)]

    lead = max(blocks, key=lambda b: len(texts(b))) if joins_files(options.layout) else blocks[0]
    count, constant = len(keys[lead]), [*keys[lead], *texts(lead)]
    stack = Stack(label, [*(lead.header.titles[at] for at in constant), *measures], range(count))
    stack.doubts += _missing_units(stack, units, "lacks that measure")
    varying = range(len(constant), len(constant) + len(blocks))
    columns: dict[str, dict[Block, dict[int, int]]] = {}
    for period in dict.fromkeys(period for each in periods.values() for period in each):
        columns[period] = {b: dict(enumerate(constant if b is lead else keys[b])) for b in blocks}
        for at, block in zip(varying, blocks, strict=True):
            if period in periods[block]:
                columns[period][block][at] = periods[block][period]

    def parts_of(name: str, period: str) -> list[Part]:
        return [Part(b, units[b][name], columns[period][b]) for b in blocks if name in units[b]]

    names = list(dict.fromkeys(name for each in units.values() for name in each))
    stack.add_grid(names, list(columns), parts_of, varying, named=not options.number_rows)
    return stack


def _name_columns(block: Block, options: ReadOptions) -> list[int]:
    """List the columns that name a measure's units. A period's figures never do."""
    titles = block.header.titles
    undated = [at for at, title in enumerate(titles) if not DATE_IN_TITLE.fullmatch(title)]
    if keys := block.key_columns(options, undated):
        return keys
    if 0 not in undated and block.holds_amounts(0):
        raise FdhcgError(
            f"{block.sheet.label}: --layout {options.layout} matches the units by name, but no "
            f"column names them. Add one. The columns are {block.header.listing()}."
        )
    return [0]


def _period_columns(
    block: Block, keys: Sequence[int], options: ReadOptions, feedback: Feedback
) -> dict[str, int]:
    """Find each period's column. Beside dates, other columns of numbers are left out."""
    header = block.header
    titles = {
        at: labels_of([RawRow(0, [title])], 0)[0]
        for at, title in enumerate(header.titles)
        if title and at not in keys
    }
    dated = [at for at, title in titles.items() if DATE_IN_TITLE.fullmatch(title)]
    numeric = [at for at in titles if block.holds_amounts(at)]
    chosen = dated if dated[1:] else numeric
    if others := [repr(titles[at]) for at in numeric if at not in chosen]:
        feedback.warn(f"{block.sheet.label}: {some(others)} is not a period, and is left out.")
    if not chosen or len({titles[at] for at in chosen}) < len(chosen):
        raise FdhcgError(
            f"{block.sheet.label}: --layout {options.layout} needs one column for each period. "
            f"The columns are {header.listing()}."
        )
    return {titles[at]: at for at in chosen}


def _each_once(block: Block, keys: Sequence[int]) -> dict[str, RawRow]:
    """Key a block's rows by their units' names, refusing a name that repeats."""
    first: dict[str, RawRow] = {}
    advice = (
        "Give each unit one row in each sheet, or name the units by columns that tell them apart."
    )
    faults = [
        Fault(
            row,
            f"a duplicate of the unit name on {block.sheet.place(first[name])}",
            None,
            name,
            advice,
        )
        for name, row in block.by_key(keys)
        if first.setdefault(name, row) is not row
    ]
    if faults:
        raise refuse(block.sheet, faults)
    return first


def _missing_units(
    stack: Stack, units: Mapping[Block, Mapping[str, RawRow]], outcome: str
) -> Iterator[str]:
    """Warn of units that some blocks lack, and of names that may be two spellings of one."""
    seen: dict[str, tuple[Block, RawRow]] = {}
    for block, rows in units.items():
        for name, row in rows.items():
            seen.setdefault(name, (block, row))
    if not (count := sum(len(seen) - len(rows) for rows in units.values())):
        return
    # Units that come and go make far more absences than rows, so only the first are looked at.
    every = ((block, name) for block, rows in units.items() for name in seen if name not in rows)
    missing = list(islice(every, 5 * MOST_NAMED))

    def told(name: str, block: Block | None = None) -> str:
        block = block or seen[name][0]
        return f"{name!r} ({stack.place(block, units[block][name])})"

    absences = [f"{stack.name(block)} has no {told(name)}" for block, name in missing[:MOST_NAMED]]
    yield f"{first_of(absences, count)}. Such a unit {outcome}."
    alike: dict[frozenset[str], str] = {}
    for block, name in missing:
        strangers = {
            fold(other): other for other in units[block] if other not in units[seen[name][0]]
        }
        for near in get_close_matches(fold(name), strangers, n=1, cutoff=0.8):
            other = strangers[near]
            alike.setdefault(frozenset((name, other)), f"{told(name)} and {told(other, block)}")
    if alike:
        yield (
            f"these names are alike, but are taken to be different units: "
            f"{'; '.join(list(alike.values())[:MOST_NAMED])}. If two are one, use one spelling."
        )
