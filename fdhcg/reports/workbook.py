"""--xlsx: a summary sheet, and a sheet for each CSV file of the report."""

import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from fdhcg._version import __version__
from fdhcg.model.cells import spell
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Column, text
from fdhcg.model.presentation import Presentation
from fdhcg.model.wording import plural
from fdhcg.reports import xlsx
from fdhcg.reports.disk.file_kinds import WORKBOOK
from fdhcg.reports.disk.input_files import Inputs
from fdhcg.reports.disk.single_file import check_writable, write_whole
from fdhcg.reports.display import study_facts
from fdhcg.reports.xlsx import Cells, Style, Worksheet

Value = str | float | None

_WIDEST = 60
_LARGEST_WHOLE = 10**15  # a spreadsheet keeps 15 digits


class Workbook:
    """Gathers the findings of one or more studies, and writes them as one workbook.

    Make it before the work, so that a path which cannot be written is refused at once. `inputs` are
    the files that the run reads, and `folders` are the report folders that it will make.
    """

    def __init__(self, path: str, inputs: Inputs, folders: Sequence[str | Path]) -> None:
        self._path, self._inputs = path, tuple(inputs)
        self._studies: list[tuple[str, Presentation]] = []
        if not path.lower().endswith(".xlsx") or "\0" in path:
            raise FdhcgError(f"--xlsx {path}: name the workbook to write, ending in .xlsx.")
        real = Path(os.path.realpath(path))
        reports = [Path(os.path.realpath(each)) for each in folders if "\0" not in str(each)]
        if any(report.is_relative_to(real) for report in reports):
            raise FdhcgError(f"--xlsx {path} is the report's folder too. Name another file.")
        if os.path.exists(real.parent) or not any(r.is_relative_to(real.parent) for r in reports):
            check_writable(path, self._inputs, WORKBOOK)

    def add(self, label: str, findings: Presentation) -> None:
        self._studies.append((label, findings))

    def write(self, feedback: Feedback, *, several: bool = False) -> bool:
        """Write the workbook, or return False if no findings were added.

        With `several`, each table gets a first column that names the file.
        """
        if not self._studies:
            return False
        tables = [part for table in self._tables(several) for part in _within_row_limit(table)]
        data = xlsx.xlsx_bytes([self._summary(tables), *tables])
        write_whole(self._path, data, self._inputs, WORKBOOK)
        texts = (v for t in tables for c in t.columns if c.style == "text" for v in c.values)
        if cut := sum(isinstance(each, str) and xlsx.is_too_long(each) for each in texts):
            feedback.warn(
                f"{self._path}: {plural(cut, 'cell')} cut short, since a spreadsheet's cell holds "
                f"{xlsx.LONGEST_CELL:,} characters. The CSV files have them whole."
            )
        return True

    def _tables(self, several: bool) -> Iterator[Worksheet]:
        parts: dict[str, list[Sequence[Column]]] = {}
        for label, findings in self._studies:
            for sheet in findings.sheets:
                file = [text("file", [label] * sheet.length)] if several else []
                parts.setdefault(sheet.name, []).append([*file, *sheet.columns])
        for name, each in parts.items():
            yield Worksheet(name, _joined(each))

    def _summary(self, tables: Sequence[Worksheet]) -> Worksheet:
        lines: list[tuple[Value, Value]] = []
        for label, findings in self._studies:
            lines += ("Data", label), ("Findings", findings.summary)
            lines += (("Caution", each) for each in findings.cautions)
            lines += study_facts(findings)
            if names := [name for name, each in findings.standings.items() if each == "estimated"]:
                lines.append(("Estimates", f"No proof covers these sheets: {', '.join(names)}."))
            lines.append((None, None))
        sizes = (f"{t.name} ({plural(len(t.columns[0].values), 'row')})" for t in tables)
        lines += ("Sheets", ", ".join(sizes)), ("Made with", f"fdhcg {__version__}")
        labels, texts = zip(*lines, strict=True)
        columns = Cells("Summary", labels, "label", 20), Cells("", texts, "prose", 100)
        return Worksheet("summary", columns, is_table=False)


def _joined(parts: Sequence[Sequence[Column]]) -> list[Cells]:
    """Join the rows of several tables, under all of their columns."""
    kinds = {column.name: column.kind for part in parts for column in part}
    values: dict[str, list[Value]] = {name: [] for name in kinds}
    for part in parts:
        own = {column.name: column for column in part}
        for name, cells in values.items():
            cells += _values(own[name]) if name in own else [None] * len(part[0].cells)
    return [
        _formatted(name, cells, numeric=kinds[name] in ("number", "whole"))
        for name, cells in values.items()
    ]


def _values(column: Column) -> list[Value]:
    """Return a column's cells.

    A number that a spreadsheet cannot hold stays text, as in the CSV.
    """
    texts = spell(column)
    if column.kind == "whole":
        return [int(each) if len(each) <= 15 else each for each in texts]
    if column.kind != "number":
        return [each or None for each in texts]
    least, most = sys.float_info.min, 1e308
    return [
        None if not each else x if least <= abs(x := float(each)) < most or not cell else each
        for each, cell in zip(texts, column.cells, strict=True)
    ]


def _formatted(name: str, values: list[Value], *, numeric: bool) -> Cells:
    """Choose the number format and the width that suit a column's values."""
    longest = max((len(each) for each in values if isinstance(each, str)), default=0)
    sizes = [abs(each) for each in values if each and not isinstance(each, str)]
    largest = max(sizes, default=0)
    style: Style
    if not numeric:
        style = "text"
    elif largest < _LARGEST_WHOLE and not any(each % 1 for each in sizes):
        style, longest = "whole", max(longest, len(f"{largest:,.0f}"))
    elif largest < 1e9 and min(sizes) >= 1e-2:
        style, longest = "decimals", max(longest, len(f"{largest:,.4f}"))
    elif largest < 1e6 and min(sizes) >= 1e-6:
        style, longest = "small", max(longest, len(f"{largest:,.8f}"))
    else:
        style, longest = "scientific", max(longest, len("-1.0000E+100"))
    # The heading is bold, and shares its cell with the filter's button.
    return Cells(name, values, style, min(max(longest + 3, 1.1 * len(name) + 5), _WIDEST))


def _within_row_limit(table: Worksheet) -> Iterator[Worksheet]:
    """Yield the table as one sheet, or as several if it has more rows than a sheet holds."""
    step, rows = xlsx.MOST_ROWS - 1, len(table.columns[0].values)
    for number, start in enumerate(range(0, rows or 1, step), 1):
        columns = [c._replace(values=c.values[start : start + step]) for c in table.columns]
        yield Worksheet(table.name + (f" {number}" if number > 1 else ""), columns)
