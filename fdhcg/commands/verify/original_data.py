"""verify --data: is the report of this table?"""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fdhcg.certificates.stored_report import StoredReport
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, Silent
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import Request
from fdhcg.model.table import Table
from fdhcg.model.wording import some
from fdhcg.tables.notation.marks import bare_name
from fdhcg.tables.reading import read_table
from fdhcg.tables.sources import Source, files_of

_ROLES = {"input": "an input", "bad": "a bad output", "output": "an output"}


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
    original = read_table(source, reading, feedback, request.wanted)
    if _titles(original) != _titles(table):
        told = f"{some(original.variables, 60)}, but the report has {some(table.variables, 60)}"
        return [f"--data: read with the report's options, the file has {told}"], []
    differences, notes = list(_differences(original, table)), list[str]()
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
    columns = [*stored.variables, *stored.labels, *stored.figures, "its name without the period"]
    further = [
        *(original.labels[original.spellings[name]] for name in stored.labels),
        *(original.figures[original.spellings[name]] for name in stored.figures),
        *([original.subjects] if stored.subjects else []),
    ]
    given = dict(zip(original.names, _rows(original, further), strict=True))
    further = [*stored.labels.values(), *stored.figures.values()]
    further += [stored.subjects] if stored.subjects else []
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
