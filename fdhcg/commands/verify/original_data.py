"""verify --data and --reference: are the report's tables those of these files?

Each file is read and prepared again with the report's options, and compared cell by cell.
"""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from operator import itemgetter

from fdhcg.analyses.preparation import LEFT_OUT, in_the_reference
from fdhcg.certificates.run_file import USED_CELLS
from fdhcg.certificates.stored_report import DATA_FILE, REFERENCE_FILE, StoredReport
from fdhcg.certificates.stored_tables import read_csv
from fdhcg.certificates.values import damaged
from fdhcg.model.cells import unguard
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, Silent
from fdhcg.model.option_numbers import is_number
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import Request, VerifyOptions
from fdhcg.model.table import Table
from fdhcg.model.wording import some
from fdhcg.tables.cells.opening import OpenedFiles, open_files
from fdhcg.tables.notation.marks import bare_name
from fdhcg.tables.reading import read_again, read_table
from fdhcg.tables.sources import Source, files_of

_ROLES = {"input": "an input", "bad": "a bad output", "output": "an output"}
_MOST_LISTED = 1000


def compare_with_original(
    source: Source, report: StoredReport, request: Request, feedback: Feedback
) -> tuple[list[str], list[str]]:
    """Return the differences, and how the report's own options make it depart from the file."""
    table, given = report.table, request.reading
    reading = replace(
        given,
        inputs=given.inputs or table.inputs,
        bad=given.bad or table.bads,
        outputs=given.outputs or table.outputs,
    )
    opened = open_files(source, reading, feedback)
    try:
        original = read_again(opened, reading, feedback, request.wanted)
    except FdhcgError as refusal:
        return [f"--data: {_as_difference(refusal)}"], []
    if _titles(original) != _titles(table):
        told = f"{some(original.variables, 60)}, but the report has {some(table.variables, 60)}"
        return [f"--data: read with the report's options, the file has {told}"], []
    differences, notes = list(_differences(original, table)), list[str]()
    differences += _other_covariates(opened, reading, request, table) if not differences else ()
    differences += _other_rows_left_out(report, request, original, of_reference=False)
    differences += _other_cells_used(report, DATA_FILE, original)
    # Format 1 knew no marks of bad outputs or of fixed columns.
    knew_all_marks = report.version > 1
    for told, asked in _other_roles(source, original, given, knew_all_marks):
        (notes if asked else differences).append(told)
    for name, own in zip(table.variables, original.variables, strict=True):
        if own in original.marked_fixed and name not in request.model.fixed:
            told = f"{name!r} is marked as fixed in the file, but is not in the report"
            (differences if knew_all_marks else notes).append(told)
    if given.digits is not None:
        notes.append(f"the file's cells were rounded, by --digits {given.digits}")
    return [f"--data: {each}" for each in differences], notes


def compare_with_reference(
    options: VerifyOptions, report: StoredReport, request: Request, feedback: Feedback
) -> list[str]:
    """Return the differences between the report's reference table and the file of --reference."""
    if report.reference is None:
        raise FdhcgError("--reference: this report has no reference table to compare it with.")
    reading = request.reading.for_reference(options.reference_sheet)
    wanted = replace(request.wanted, figures=())
    opened = open_files(options.reference, reading, feedback)
    try:
        original = read_again(opened, reading, feedback, wanted, report.table)
    except FdhcgError as refusal:
        return [f"--reference: {_as_difference(refusal)}"]
    differences = (
        *_differences(original, report.reference),
        *_other_rows_left_out(report, request, original, of_reference=True),
        *_other_cells_used(report, REFERENCE_FILE, original),
    )
    return [f"--reference: {each}" for each in differences]


def _as_difference(refusal: FdhcgError) -> str:
    """Tell in one line of a file that opens but is refused, which the report's own was not."""
    reason = " ".join(line.strip() for line in str(refusal).splitlines())
    return f"the report's options make no table of this file. {reason}"


def _other_covariates(
    opened: OpenedFiles, reading: ReadOptions, request: Request, table: Table
) -> Iterator[str]:
    """Compare the cells of the columns of --regress and --by."""
    for column, cells in table.covariates.items():
        from fdhcg.commands.estimating.covariates import read_covariates

        try:
            given, *_ = read_covariates(opened, reading, request.wanted, table, (column,)).values()
        except FdhcgError:
            yield f"the file has no column {column!r:.200} that the report's options can read"
            continue
        for name, ours, theirs in zip(table.names, cells, given, strict=True):
            if not _is_same_cell(ours, theirs):
                cell = f"unit {name!r}: {column!r}"
                yield f"{cell} is {theirs!r} in the file but {ours!r} in the report"


def _is_same_cell(ours: str, theirs: str) -> bool:
    return ours == theirs or (
        is_number(ours) and is_number(theirs) and float(ours) == float(theirs)
    )


def _other_rows_left_out(
    report: StoredReport, request: Request, original: Table, *, of_reference: bool
) -> Iterator[str]:
    """Compare the rows that a file loses with those of left_out.csv, by their names and reasons.

    Their lines are not compared, since the same table may be saved in many ways.
    """
    if report.version < 4 or not request.reading.leaves_rows_out:
        return
    path, mark = report.folder / f"{LEFT_OUT}.csv", in_the_reference("")
    rows = read_csv(path)
    if next(rows) != ["dmu", "line", "reason"]:
        raise damaged(path, ValueError("its columns are not dmu, line and reason"))
    surplus = Counter(
        (unguard(name), unguard(reason).removeprefix(mark))
        for name, _, reason in rows
        if reason.startswith(mark) == of_reference
    )
    surplus.subtract(zip(original.left_out.names, original.left_out.reasons, strict=True))
    for (name, reason), count in islice(filter(itemgetter(1), surplus.items()), _MOST_LISTED):
        fault = "lists a row that the file does not lose" if count > 0 else "does not list a row"
        yield f"{path.name} {fault}: {name!r:.200}, {reason:.200}"


def _other_cells_used(report: StoredReport, file: str, original: Table) -> Iterator[str]:
    """Compare the cells from which the report's table `file` was prepared, by their hash."""
    hashes = report.run.get(USED_CELLS, {})
    if not isinstance(hashes, dict) or hashes.get(file, "") != original.used_cells:
        yield "a cell that was derived from, tested or combined is not as it was for the report"


def _titles(table: Table) -> list[list[str]]:
    """The titles of each role, spelt as loosely as options may spell them."""
    roles = table.inputs, table.bads, table.outputs
    return [["".join(bare_name(name).casefold().split()) for name in names] for names in roles]


def _roles(table: Table) -> dict[str, str]:
    roles = zip(_ROLES, (table.inputs, table.bads, table.outputs), strict=True)
    return {name: role for role, names in roles for name in names}


def _other_roles(
    source: Source, original: Table, given: ReadOptions, knew_all_marks: bool
) -> Iterator[tuple[str, bool]]:
    """Each mark that the report does not follow, and whether one of its options says so."""
    asked = {"input": given.inputs, "bad": given.bad, "output": given.outputs}
    roles = _roles(original)
    for name, role in roles.items():
        if (marked := original.marked_roles.get(name, role)) != role:
            told = f"is marked as {_ROLES[marked]} in the file, but is {_ROLES[role]} in the report"
            yield f"{name!r} {told}", bool(asked[role])
    for name, marked, fixed in _marked_columns(source, given):
        if name not in roles:
            unknown = not knew_all_marks and (marked == "bad" or fixed)
            overruled = asked[marked] or (marked == "bad" and given.outputs)
            told = f"{name!r} is marked as {_ROLES[marked]} in the file, but is not in the report"
            yield told, bool(unknown or overruled)


def _marked_columns(source: Source, given: ReadOptions) -> list[tuple[str, str, bool]]:
    """The columns that the file's marks alone would choose. A pipe cannot be read again."""
    if all(map(os.path.isfile, files_of(source, given.layout))):
        with suppress(FdhcgError):
            by_marks = replace(given, inputs=(), bad=(), outputs=(), drop_incomplete=True)
            table = read_table(source, by_marks, Silent())
            return [
                (name, role, name in table.marked_fixed) for name, role in _roles(table).items()
            ]
    return []


def _differences(original: Table, stored: Table) -> Iterator[str]:
    """Yield each unit that only one of the tables has, and each cell in which they differ."""
    if missing := [name for name in stored.copied if name not in original.copied]:
        yield f"the report has a copy of the column {missing[0]!r:.200}, which no option asks for"
        return
    pairs: list[tuple[str, Sequence[object], Sequence[object]]] = [
        *((n, c, original.labels[original.spellings.get(n, n)]) for n, c in stored.labels.items()),
        *((n, c, original.figures[original.spellings[n]]) for n, c in stored.figures.items()),
        *((n, cells, original.copied[n]) for n, cells in stored.copied.items()),
    ]
    if stored.subjects:
        pairs.append(("its name without the period", stored.subjects, original.subjects))
    if stored.may_be_peer:
        pairs.append(("whether it may be a peer", stored.may_be_peer, original.may_be_peer))
    columns = [*stored.variables, *(name for name, _, _ in pairs)]
    given = dict(zip(original.names, _rows(original, [each[2] for each in pairs]), strict=True))
    further = [each[1] for each in pairs]
    for name, row in zip(stored.names, _rows(stored, further), strict=True):
        if name not in given:
            yield f"unit {name!r} is in the report but not in the file"
        for column, ours, theirs in zip(columns, row, given.pop(name, row), strict=False):
            if ours != theirs:
                yield f"unit {name!r}: {column!r} is {theirs} in the file but {ours} in the report"
    for name in given:
        yield f"unit {name!r} is in the file but missing from the report"


def _rows(table: Table, further: Sequence[Sequence[object]]) -> Iterator[tuple[object, ...]]:
    return ((*row, *(cells[at] for cells in further)) for at, row in enumerate(table.rows))
