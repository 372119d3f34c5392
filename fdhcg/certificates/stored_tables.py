"""A report's CSV files, read strictly, and the tables that data.csv and reference.csv hold."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from fdhcg.certificates.values import MOST_MARKS, damaged, open_plain_file
from fdhcg.model.cells import guard, guarded, in_parts, rows_to_csv, texts_to_csv, unguard
from fdhcg.model.patterns import deferred
from fdhcg.model.table import Table, free_titles
from fdhcg.tables import limits

LONGEST_ROW = 16 * 2**20
LONGEST_NAME = 4 * limits.NAME_LENGTH

_MARKS = "(I)", "(OBad)", "(O)"
_YES_OR_NO = "no", "yes"
_CHARACTERS_AT_ONCE, _NUMBERS_SHARED = 2**18, 2**17
_ORDINARY_NUMBERS = deferred(r"(?:[0-9]{1,30}+(?:\.[0-9]{1,30}+)?+,)*+")
_NUMBER = deferred(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


def further_columns(table: Table) -> dict[str, list[str]]:
    """Name the columns that follow the variables in a table's file, as run.json lists them."""
    subjects = ["unit"] if table.subjects else []
    further = {"labels": list(table.labels), "figures": list(table.figures), "subjects": subjects}
    further |= {"peers": ["peer"]} if table.may_be_peer else {}
    further |= {"covariates": list(table.covariates)} if table.covariates else {}
    return further | ({"copied": list(table.copied)} if table.copied else {})


def _further_titles(further: Mapping[str, Sequence[str]]) -> list[str]:
    """The header above the further columns. A covariate or a copy gives way to an earlier one."""
    kinds = "labels", "figures", "subjects", "peers"
    titles = [name for kind in kinds for name in further.get(kind, ())]
    titles += free_titles(further.get("covariates", ()), ["dmu", *titles])
    return list(map(guard, titles + free_titles(further.get("copied", ()), ["dmu", *titles])))


def table_to_csv(table: Table) -> bytes:
    """Return the table as data.csv or reference.csv holds it. `read_stored_table` reads it back."""
    header = _marked_titles((table.inputs, table.bads, table.outputs))
    header += _further_titles(further_columns(table))
    further: list[Any] = [map(guard, cells) for cells in table.labels.values()]
    further += (map(str, cells) for cells in table.figures.values())
    further += [map(guard, table.subjects)] if table.subjects else []
    further += [map(_YES_OR_NO.__getitem__, table.may_be_peer)] if table.may_be_peer else []
    further += (map(guard, cells) for cells in (*table.covariates.values(), *table.copied.values()))
    further, parts = list(map(list, further)), [rows_to_csv([header])]
    for rows in in_parts(len(table.names)):
        numbers = (list(map(str, cells)) for cells in zip(*table.rows[rows], strict=True))
        names = guarded(table.names[rows])
        parts.append(texts_to_csv([names, *numbers, *(cells[rows] for cells in further)]))
    return "".join(parts).encode()


def _marked_titles(roles: Sequence[Sequence[str]]) -> list[str]:
    return ["dmu", *(m + name for m, names in zip(_MARKS, roles, strict=True) for name in names)]


def read_csv(path: Path) -> Iterator[list[str]]:
    """Yield the rows of a report's CSV file one by one, so that any size needs little memory.

    An empty file, rows of unequal length or a row beyond the limits raise DamagedReportError.
    """
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_ROW))
    length = commas = width = 0

    def lines(file: io.TextIOWrapper) -> Iterator[str]:
        nonlocal length, commas
        while line := file.readline(LONGEST_ROW + 1):
            length, commas = length + len(line), commas + line.count(",")
            if length > LONGEST_ROW or commas > MOST_MARKS:
                raise ValueError(
                    f"a row passes the limit of {LONGEST_ROW:,} characters or {MOST_MARKS:,} commas"
                )
            yield line

    try:
        with io.TextIOWrapper(open_plain_file(path), encoding="utf-8-sig", newline="") as file:
            for number, row in enumerate(csv.reader(lines(file), strict=True), 1):
                width, length, commas = width or len(row), 0, 0
                if len(row) != width or not row:
                    raise ValueError(f"its rows differ in length, from row {number}")
                yield row
        if not width:
            raise ValueError("it is empty")
    except (OSError, ValueError, csv.Error) as error:
        raise damaged(path, error) from None


def read_stored_table(path: Path, further: dict[str, list[str]], *, signed: bool = False) -> Table:
    """Read data.csv or reference.csv. Raise DamagedReportError if it is not a valid table.

    `further` is what `further_columns` gave when the file was written, as run.json lists it. With
    `signed`, outputs may be negative.
    """
    labels, figures, subjects = ([*further.get(k, ())] for k in ("labels", "figures", "subjects"))
    peers, covariates, copied = ([*further.get(k, ())] for k in ("peers", "covariates", "copied"))
    rows, others = read_csv(path), _further_titles(further)
    header = next(rows)
    titles = header[1 : len(header) - len(others)]
    roles = [tuple(t.removeprefix(mark) for t in titles if t.startswith(mark)) for mark in _MARKS]
    inputs, bads, outputs = roles
    first_label, first_figure = 1 + len(titles), 1 + len(titles) + len(labels)
    priced = range(first_figure, first_figure + len(figures))
    columns: list[list[Any]] = []
    decimal = lru_cache(_NUMBERS_SHARED)(Decimal)  # A large table repeats most of its numbers.
    try:
        if header != _marked_titles(roles) + others or not (inputs and outputs):
            raise ValueError("its header is not dmu, inputs, outputs, and what run.json lists")
        if len({*inputs, *bads, *outputs}) < len(titles):
            raise ValueError("two of its columns have one name")
        if any(len(each) > min(limits.COLUMNS, len(set(each))) for each in (covariates, copied)):
            raise ValueError("its copied columns are too many, or two have one name")
        if max(len(titles), len(labels + figures + subjects) - 3) > limits.VARIABLES:
            raise ValueError(f"it has more than {limits.VARIABLES} variables or prices, the limit")
        columns += ([] for _ in header)
        for block in _in_blocks(rows):
            if (line := len(columns[0]) + 2) + len(block) > limits.UNITS + 2:
                raise ValueError(f"it has more than {limits.UNITS:,} units, the limit")
            for at, cells in enumerate(zip(*block, strict=True)):
                numeric = 0 < at < first_label or at in priced
                columns[at] += (
                    _numbers(
                        cells,
                        line,
                        decimal,
                        signed and first_label - len(outputs) <= at < first_label,
                    )
                    if numeric
                    else map(unguard, cells)
                )
        names = tuple(columns[0])
        if not names or len(set(names)) < len(names):
            raise ValueError("it has no units, or a name appears twice")
        if not all(map(any, zip(*columns[1 : 1 + len(inputs)], strict=True))):
            raise ValueError("a unit has no input above zero")
        if not all(all(columns[at]) for at in priced):
            raise ValueError("a price is zero")
        first_copied = len(header) - len(copied)
        first_covariate = first_copied - len(covariates)
        may_be_peer = columns[first_covariate - 1] if peers else []
        if not set(_YES_OR_NO).issuperset(may_be_peer):
            raise ValueError("a cell of the column of peers is neither yes nor no")
    except ValueError as error:
        raise damaged(path, error) from None
    return Table(
        names,
        inputs,
        outputs,
        tuple(zip(*columns[1:first_label], strict=True)),
        bads,
        labels={name: tuple(columns[at]) for at, name in enumerate(labels, first_label)},
        figures={name: tuple(columns[at]) for at, name in enumerate(figures, first_figure)},
        subjects=tuple(columns[priced.stop]) if subjects else (),
        copied={name: tuple(columns[at]) for at, name in enumerate(copied, first_copied)},
        covariates={n: tuple(columns[at]) for at, n in enumerate(covariates, first_covariate)},
        may_be_peer=tuple(cell == "yes" for cell in may_be_peer),
    )


def _in_blocks(rows: Iterator[list[str]]) -> Iterator[list[list[str]]]:
    block, size = [], 0
    for row in rows:
        if len(row[0]) > LONGEST_NAME:
            raise ValueError(f"a name is longer than {LONGEST_NAME:,} characters, the limit")
        block.append(row)
        if (size := size + len(",".join(row))) >= _CHARACTERS_AT_ONCE:
            yield block
            block, size = [], 0
    if block:
        yield block


def _numbers(
    cells: Sequence[str], first_line: int, decimal: Callable[[str], Decimal], signed: bool
) -> Iterator[Decimal]:
    """Read a column's cells as numbers, with one match for them all where all are ordinary."""
    joined = ",".join(cells) + ","
    if joined.count(",") == len(cells) and _ORDINARY_NUMBERS.fullmatch(joined):
        return map(decimal, cells)
    return (_number(cell, line, signed) for line, cell in enumerate(cells, first_line))


def _number(cell: str, line: int, signed: bool) -> Decimal:
    from fdhcg.tables.notation.numbers import read_number

    number = read_number(cell, "point", signed=signed)
    if isinstance(number, Decimal) and _NUMBER.fullmatch(
        cell.removeprefix("-") if number else cell
    ):
        return number
    reason = "not a plain number" if isinstance(number, Decimal) else number.reason
    raise ValueError(f"in row {line}, {cell!r:.40} is {reason}")
