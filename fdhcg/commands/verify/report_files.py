"""Compares a report's files with what its certificates prove."""

import hashlib
import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import islice, zip_longest
from pathlib import Path

from fdhcg.certificates import run_file, stored_report
from fdhcg.certificates.certificate_file import CONVERTED
from fdhcg.certificates.stored_report import StoredReport
from fdhcg.certificates.stored_tables import read_csv
from fdhcg.certificates.values import damaged, open_plain_file
from fdhcg.legacy_v1.report import LATER_ENTRIES, UNCHECKED_ENTRIES
from fdhcg.model.cells import csv_parts, in_parts, spell, unguard
from fdhcg.model.findings import Findings, Sheet
from fdhcg.model.request import Request

MOST_FAILURES = 1000  # that are looked for in one file

TextRow = tuple[str, ...]


def compare_sheet(
    folder: Path, sheet: Sheet, units: Collection[str] = ()
) -> tuple[list[str], list[str]]:
    """Return the differences, and the file's columns that nothing proves.

    With `units`, only their rows are compared, in any order.
    """
    path = folder / f"{sheet.name}.csv"
    if not units and _is_as_we_write_it(path, sheet):
        return [], []
    rows = read_csv(path)
    header = list(map(unguard, next(rows)))
    if len(set(header)) < len(header):
        raise damaged(path, ValueError("two of its columns have one name"))
    names = [column.name for column in sheet.columns]
    if missing := [name for name in names if name not in header]:
        return [f"{path.name}: the column {missing[0]!r} is missing"], []
    places = [header.index(name) for name in names]
    proven, written = _spelt(sheet), _picked(rows, places)
    if units:
        owner, proven = names.index("dmu"), iter(sorted(proven))
        own = (each for each in written if each[1][owner] in units)
        enough = sheet.length + 1
        written = iter(sorted(islice(own, enough), key=lambda each: each[1]))
    differences = islice(_differences(names, proven, written), MOST_FAILURES)
    found = [f"{path.name}, {each}" for each in differences]
    return found, [name for name in header if name not in names]


def _is_as_we_write_it(path: Path, sheet: Sheet) -> bool:
    """Whether the file has the very bytes of the sheet, which is far quicker to tell than more."""
    with suppress(OSError, ValueError), open_plain_file(path) as file:
        parts = map(str.encode, csv_parts(sheet.columns))
        return all(file.read(len(part)) == part for part in parts) and not file.read(1)
    return False


def _spelt(sheet: Sheet) -> Iterator[TextRow]:
    for rows in in_parts(sheet.length):
        yield from zip(*(spell(column.part(rows)) for column in sheet.columns), strict=True)


def _picked(rows: Iterable[list[str]], places: list[int]) -> Iterator[tuple[int, TextRow]]:
    for line, row in enumerate(rows, 2):
        cells = map(row.__getitem__, places)
        yield line, tuple(map(unguard, cells) if "'" in "".join(row) else cells)


def _differences(
    names: list[str], proven: Iterator[TextRow], written: Iterator[tuple[int, TextRow]]
) -> Iterator[str]:
    line = 1
    for truth, found in zip_longest(proven, written):
        line, row = found or (line + 1, None)
        if row == truth:
            continue
        if truth is None:
            yield f"line {line}: the row for {row and row[0]!r:.200} has no proof"
        elif row is None or row[0] != truth[0]:
            yield f"line {line}: expected a row for {truth[0]!r:.200}"
            return
        else:
            for name, given, text in zip(names, row, truth, strict=True):
                if given != text:
                    yield (
                        f"line {line}, {truth[0]!r:.200}: {name:.200} is {given!r:.200}, but "
                        f"{text!r:.200} was proven"
                    )


def hash_tables(report: StoredReport) -> dict[str, str]:
    """The SHA-256 of each table that the report holds, by its file's name."""
    hashes = {}
    for name in (
        stored_report.DATA_FILE,
        *([stored_report.REFERENCE_FILE] if report.reference else []),
    ):
        with (report.folder / name).open("rb") as file:
            hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return hashes


def check_hashes(report: StoredReport, hashes: dict[str, str]) -> Iterator[str]:
    """Yield a failure for each table whose hash is not the one in run.json."""
    for name, found in hashes.items():
        recorded = report.run.get(name.replace(".csv", "_sha256"))
        if found != recorded:
            restored = hashlib.sha256()
            with (report.folder / name).open("rb") as file:
                for line in file:
                    restored.update(line.replace(b"\r\n", b"\n"))
            cause = f": {CONVERTED}" if restored.hexdigest() == recorded else ""
            yield f"{name} does not have the hash that {stored_report.RUN_FILE} records{cause}"


def check_roles(report: StoredReport, request: Request) -> Iterator[str]:
    """Yield a failure for each variable that has another role than an option gave it."""
    table, reading = report.table, request.reading
    for option, names in (
        ("inputs", table.inputs),
        ("bad", table.bads),
        ("outputs", table.outputs),
    ):
        for name in dict.fromkeys(reading.values[option]):
            if name in table.variables and name not in names:
                yield (
                    f"{stored_report.RUN_FILE}: the option {option} names {name!r:.200}, which has "
                    f"another role in {stored_report.DATA_FILE}"
                )


def check_run(
    report: StoredReport, request: Request, findings: Findings, hashes: dict[str, str]
) -> Iterator[str]:
    """Yield a failure for each entry of run.json that the findings do not bear out.

    Its notes are free text, and its options and hashes are checked elsewhere.
    """
    proven = run_file.describe_run(request, findings, hashes, "", "")
    proven["format_version"] = report.version
    skipped = {*run_file.NOTES, "options", "data_sha256", "reference_sha256"}
    if request.reading.prepares:
        skipped.add(run_file.USED_CELLS)
    if report.version == 1:
        skipped |= UNCHECKED_ENTRIES
        proven = {key: value for key, value in proven.items() if key not in LATER_ENTRIES}
    for key in run_file.NOTES:
        if not isinstance(report.run.get(key, ""), str):
            yield f"{stored_report.RUN_FILE}: {key} is not text"
    for key in [key for key in proven | report.run if key not in skipped]:
        given, truth = (json.dumps(run.get(key), sort_keys=True) for run in (report.run, proven))
        if given != truth:
            shown = f"{truth:.200} was proven" if key in proven else "nothing proves that"
            yield f"{stored_report.RUN_FILE}: {key:.40} is {given:.200}, but {shown}"
