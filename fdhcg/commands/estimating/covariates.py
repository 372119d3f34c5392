"""Reads the columns of --regress and --by, which are called covariates.

The table is read once more with those columns kept. So whatever they hold, the units and the exact
results are those of the study without them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import get_args

from fdhcg.analyses.estimate_options import ScoreEstimateOptions
from fdhcg.model.declared import Names
from fdhcg.model.errors import FdhcgError, TableError
from fdhcg.model.feedback import Silent
from fdhcg.model.option_numbers import is_number
from fdhcg.model.read_options import DecimalMark, ReadOptions, Wanted
from fdhcg.model.request import Request
from fdhcg.model.table import Table
from fdhcg.tables.cells.opening import OpenedFiles
from fdhcg.tables.notation.numbers import (
    SYMBOL,
    Unreadable,
    looks_numeric,
    marks_that_fit,
    read_number,
    with_plain_minus,
)
from fdhcg.tables.reading import read_again

Covariates = dict[str, tuple[str, ...]]


def with_covariates(opened: OpenedFiles, request: Request, table: Table) -> tuple[Request, Table]:
    """Return the request with its covariates under their names, and the table with their cells."""
    *others, options = request.analyses
    assert isinstance(options, ScoreEstimateOptions)
    names, cells = dict[str, Names](), Covariates()
    for flag, spellings in options.covariates.items():
        try:
            found = read_covariates(opened, request.reading, request.wanted, table, spellings)
        except FdhcgError as error:
            raise TableError(str(error).replace("--keep", flag)) from None
        names[flag], cells = tuple(found), cells | found
    if names.get("--by", ())[1:]:
        raise FdhcgError(f"--by takes one column, and {options.by!r} is a range.")
    request = replace(request, analyses=(*others, options.named(names)))
    return request, replace(table, covariates=cells)


def read_covariates(
    opened: OpenedFiles, reading: ReadOptions, wanted: Wanted, table: Table, spellings: Names
) -> Covariates:
    """The cells of some columns, by name, for each unit of the `table` that this file gave."""

    def kept(columns: Names) -> Table:
        alone = replace(wanted, copies_name_parts=False)
        return read_again(opened, replace(reading, keep=columns), Silent(), alone)

    def marks_in_use() -> Iterable[DecimalMark]:
        """The decimal marks that the inputs and outputs can be read with."""
        cells = (c for column in kept(table.variables).copied.values() for c in set(column))
        fitting = filter(None, map(marks_that_fit, cells))
        return set(get_args(DecimalMark)).intersection(*fitting)

    again, found = kept(spellings), {}
    for name, column in again.copied.items():
        by_unit = dict(zip(again.names, column, strict=True))
        cells = [by_unit.get(unit, "").strip() for unit in table.names]
        readings = _readings(cells, [reading.decimal] if reading.decimal else get_args(DecimalMark))
        if len(set(readings.values())) > 1:
            has_comma = any("," in cell for cell in cells)
            if len(marks := list(marks_in_use())) != 1 and has_comma:
                raise FdhcgError(
                    f"--keep: the commas in {name!r} may be decimal marks, or may part thousands. "
                    "Say which with --decimal comma or --decimal point."
                )
            readings = _readings(cells, marks if len(marks) == 1 else ["point"])
        found[name] = next(iter(readings.values()))
    return found


def _readings(cells: Sequence[str], marks: Sequence[DecimalMark]) -> dict[DecimalMark, Names]:
    """A column's plain spelling under each of the marks that can read the most of it.

    A column of text stays as it is.
    """
    if sum(map(looks_numeric, cells)) <= sum(map(_is_word, cells)):
        return {marks[0]: tuple(cells)}
    readings = {mark: tuple(_plain(cell, mark) for cell in cells) for mark in marks}
    counts = {mark: sum(map(is_number, each)) for mark, each in readings.items()}
    return {mark: each for mark, each in readings.items() if counts[mark] == max(counts.values())}


def _is_word(cell: str) -> bool:
    return not looks_numeric(cell) and bool(_plain(cell, "point"))


def _plain(cell: str, mark: DecimalMark) -> str:
    """A number with a decimal point and nothing else. A missing cell is empty, and others stay."""
    if is_number(cell) and (mark == "point" or "." not in cell):
        return cell
    number = read_number(SYMBOL.sub("", with_plain_minus(cell)), mark, signed=True)
    if isinstance(number, Unreadable):
        return "" if number.reason == "missing" else cell
    return str(number)
